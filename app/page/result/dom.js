// Making elements. A string that goes through here is never read as markup.

const PAGE = 200; // rows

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

/** As in `table`, a cell that is false or missing is a column left out. */
export const row = ([heading, ...cells]) =>
  element(
    "tr",
    element("th", { scope: "row" }, heading),
    cells.filter(Boolean).map((cell) => element("td", cell)),
  );

export function table(headings, rows) {
  const head = headings.filter(Boolean).map((heading) => element("th", { scope: "col" }, heading));
  return element("table", element("thead", element("tr", head)), element("tbody", rows));
}

/** A list of `{term: description}`, without the terms that have none. */
export function definitions(entries) {
  const said = Object.entries(entries).filter(([, text]) => text);
  const item = ([term, text]) => element("div", element("dt", term), element("dd", text));
  return element("dl", said.map(item));
}

export const bullets = (selector, items) =>
  items.length > 0 &&
  element(
    selector,
    items.map((item) => element("li", item)),
  );

/** A table that makes its rows a page at a time. `show(items)` starts it anew. */
export function longTable(name, headings, rowOf) {
  const list = table(headings, []);
  const more = button("Show more", showMore);
  let waiting = [];

  function showMore() {
    list.tBodies[0].append(...waiting.splice(0, PAGE).map(rowOf));
    more.hidden = !waiting.length;
  }

  function show(items) {
    waiting = [...items];
    list.tBodies[0].replaceChildren();
    showMore();
  }

  return { box: scroller(name, list, more), show };
}

/** A box that the keyboard can scroll too. */
export const scroller = (name, ...children) =>
  element("div.scroller", { tabIndex: 0, role: "group", ariaLabel: name }, ...children);
