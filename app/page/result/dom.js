// Making elements. A string that goes through here is never read as markup.

export const byId = (id) => document.getElementById(id);

/** `element("td.number", {title}, ...children)`. Children that are false or missing are left out. */
export function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes);
  if (children[0]?.constructor === Object) Object.assign(made, children.shift());
  made.append(...children.flat().filter(Boolean));
  return made;
}

export const button = (text, onclick, more) =>
  element("button", { type: "button", onclick, ...more }, text);

export const row = ([heading, ...cells]) =>
  element(
    "tr",
    element("th", { scope: "row" }, heading),
    cells.map((cell) => element("td", cell)),
  );

export function table(headings, rows) {
  const head = headings.map((heading) => element("th", { scope: "col" }, heading));
  return element("table", element("thead", element("tr", head)), element("tbody", rows));
}

/** A box that the keyboard can scroll too. */
export const scroller = (name, ...children) =>
  element("div.scroller", { tabIndex: 0, role: "group", ariaLabel: name }, ...children);
