"""The headers of brokers' exports, with FIX's field names and tags among them."""

import re

from blocksale.files.cells.glossary import CURRENCIES, SENSES
from blocksale.files.cells.vocabulary import fold
from blocksale.files.named_table import squeezed


def _any_of(words: str) -> str:
    return f"({'|'.join(word for word in fold(words).split() if word.isalpha())})"


_FILL = "(fills?|filled|exec|executed|execution|trade|traded|deal|transaction|ausfuhrungs?)"
_SHARES = "(qty|quantity|shares|size|volume|vol|units|amount|amt)"
_MONEY = f"{_any_of(CURRENCIES)}?"
_PRICE = f"(price|px|prc|kurs|preis){_MONEY}"
_AVERAGE = "(avg|average|avr|mean)"
_ZONE = "(local|utc|gmt|[a-z]{1,3}t)?"
_ID = "(id|no|num|number|ref)"
_FEE = _any_of(
    "comm commission commissions fee fees tax taxes charges transactioncosts duty provision "
    "gebühren courtage frais"
)

# Each column goes to the first field that claims it, so the more exact fields come first.
SPELLINGS = {
    "last_shares": f"(exec)?last(fill)?{_SHARES}(32)?|execlastfill|32",
    "last_price": f"(exec)?last(fill)?px(31)?|lastfill{_PRICE}|31",
    "total_shares": f"(cum|cumulative|running){_FILL}?{_SHARES}(14)?|14",
    "shares": f"{_FILL}{_SHARES}|{_SHARES}{_FILL} filled|executed (signed)?(qty|quantity) "
    f"(no|num|number)?(of)?shares|size|units {_any_of(SENSES['quantity'] + ' anzahl')} "
    f"{_any_of(SENSES['pieces'])} {_any_of(SENSES['volume'])} 成交数量|約定数量|체결수량 amount",
    "ordered": f"(order|ordered|total){_SHARES}|qty|quantity|38",
    "fill_price": f"({_FILL}|t){_PRICE}|{_PRICE}{_FILL}|成交价格?|成交均价|約定単価",
    "average_price": f"{_FILL}?{_AVERAGE}{_FILL}?{_PRICE}6?|6",
    "price": f"(unit|share)?{_PRICE}((per)?share)? {_any_of(SENSES['price'])}{_MONEY}",
    "quoted_last": f"last{_PRICE}",
    "utc_time": "transacttime(60)?|60",
    "time": f"{_FILL}(date)?(time|timestamp|at|zeit){_ZONE}|(date)?timeof{_FILL} "
    f"(date)?(time|timestamp){_ZONE}",
    "date": f"{_FILL}(date|day|datum) date",
    "sending_time": "sendingtime(52)?|52",
    "side": "(order|trade)?side(54)?|54 buy(or)?sell|bs|direction|kaufverkauf|sens|买卖方向|売買",
    "action": "(order)?action|instruction|operation",
    "type": "(trans|transaction|trade|activity|record|report)(type|code)?|typ|art type",
    "exec_type": "(exec|execution|fill|event)type(150)?|150 event",
    "exec_change": "exectranstype(20)?|20",
    "status": f"{_FILL}status (ord|order)?(status|state)(39)?|39",
    "detail": "levelofdetail|datadiscriminator",
    "amends": f"execrefid(19)?|19|(corrected|cancell?ed|orig|original|ref)[a-z]*?{_FILL}{_ID}",
    "id": f"{_FILL}{_ID}(17)?|17 [a-z]{{1,3}}execid",
    "order": f"order{_ID}(37)?|37 [a-z]*order{_ID} clordid|11",
    "security": "(ticker|symbol)(55)?|55 (security|stock|instrument|local)?(ticker|symbol|code) "
    f"{_any_of(SENSES['security'].replace(' name ', ' '))}|contract|product",
    "security_id": "isin cusip sedol ric securityid|48",
    "all_fees": f"total{_FEE}+{_MONEY}",
}
FEES = f"(ib|broker|sec|exchange|exch|clearing|reg|regulatory|stamp|misc|other)?({_FEE}(and)?)+"
FEES += f"(amount|amt|in)?{_MONEY}|12"
# Where no header is known, any column of times is the fills' own, unless it is one of these.
OTHER_TIMES = "settle|valu|expir|order|submit|creat|placed|report"
PRICES = ("last_price", "fill_price", "average_price", "price", "quoted_last")  # the best first


def names_a_price(header: str) -> bool:
    patterns = " ".join(SPELLINGS[field] for field in PRICES).split()
    return any(re.fullmatch(pattern, squeezed(header)) for pattern in patterns)
