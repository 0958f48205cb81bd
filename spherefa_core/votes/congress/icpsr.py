"""The ICPSR's numeric codes for states and parties, as Voteview (Lewis et al.) uses them."""

PRESIDENT_STATE = "99"
# Washington to Biden. This is no cut-off: party switchers have ids from 90000 up too.
PRESIDENT_IDS = frozenset(str(number) for number in range(99869, 99914))

# fmt: off
STATES = {
    "1": "CT", "2": "ME", "3": "MA", "4": "NH", "5": "RI", "6": "VT", "11": "DE", "12": "NJ", "13": "NY",
    "14": "PA", "21": "IL", "22": "IN", "23": "MI", "24": "OH", "25": "WI", "31": "IA", "32": "KS",
    "33": "MN", "34": "MO", "35": "NE", "36": "ND", "37": "SD", "40": "VA", "41": "AL", "42": "AR",
    "43": "FL", "44": "GA", "45": "LA", "46": "MS", "47": "NC", "48": "SC", "49": "TX", "51": "KY",
    "52": "MD", "53": "OK", "54": "TN", "55": "DC", "56": "WV", "61": "AZ", "62": "CO", "63": "ID",
    "64": "MT", "65": "NV", "66": "NM", "67": "UT", "68": "WY", "71": "CA", "72": "OR", "73": "WA",
    "81": "AK", "82": "HI", "92": "PR", "93": "AS", "94": "GU", "95": "MP", "96": "VI", "99": "USA",
}
PARTIES = {
    "1": "Federalist", "13": "Democrat-Republican", "22": "Adams", "26": "Anti Masonic", "29": "Whig",
    "37": "Constitutional Unionist", "44": "Nullifier", "46": "States Rights", "100": "Democrat",
    "108": "Anti-Lecompton Democrat", "112": "Conservative", "114": "Readjuster",
    "117": "Readjuster Democrat", "200": "Republican", "203": "Unconditional Unionist", "206": "Unionist",
    "208": "Liberal Republican", "213": "Progressive Republican", "300": "Free Soil", "310": "American",
    "326": "National Greenbacker", "328": "Independent", "329": "Ind. Democrat", "331": "Ind. Republican",
    "340": "Populist", "347": "Prohibitionist", "354": "Silver Republican", "355": "Union",
    "356": "Union Labor", "370": "Progressive", "380": "Socialist", "402": "Liberal",
    "403": "Law and Order", "522": "American Labor", "523": "American Labor", "537": "Farmer-Labor",
    "555": "Jackson", "603": "Ind. Whig", "1060": "Silver", "1111": "Liberty",
    "1116": "Conservative Republican", "1275": "Anti-Jackson", "1346": "Jackson Republican",
    "3333": "Opposition", "3334": "Opposition", "4000": "Anti-Administration", "4444": "Union",
    "5000": "Pro-Administration", "6000": "Crawford Federalist", "7000": "Jackson Federalist",
    "7777": "Crawford Republican", "8000": "Adams-Clay Federalist", "8888": "Adams-Clay Republican",
}
# fmt: on
