"""Which column is which: by the user's word, then by heading, then by content."""

import re
from collections.abc import Callable, Iterable, Mapping

from spherefa_core.errors import InputError
from spherefa_core.text import quoted
from spherefa_core.votes.congress import icpsr
from spherefa_core.votes.layouts.dates import looks_like_date
from spherefa_core.votes.table import Column, fold, whole_numbers

SCORES = ("nokken_poole_dim1", "nokken_poole_dim2", "nominate_dim1", "nominate_dim2")
# Headings as `heading_key` writes them, the best first. A role takes its column before those below it do.
_HEADINGS = {
    "vote": "votedesc votetext castcode vote votecast voteposition votevalue votecode voto stimme votum "
    "position cast option choice decision response value result",
    "name": "bioname name fullname legislatorname membername votername personname legisname nome nombre nom "
    "naam legislator member senator representative deputy deputado diputado depute councillor councilmember "
    "mp mep justice justicename judge voter person country countryname legisnames",
    "legislator": "icpsr icpsrlegis icpsrid peopleid legislatorid memberid personid voterid legid legisid "
    "mpid mepid senatorid deputyid idecadastro iddeputado deputadoid bioguideid bioguide "
    "idno id legislator member voter person justice",
    "party": "party partyname partyabbrev politicalparty partido siglapartido parti partei partij partito "
    "fraktion faction caucus group politicalgroup bloc affiliation partycode",
    "state": "stateabbrev stateabbr statename lstate state uf siglauf estado province region county country "
    "constituency",
    "state_code": "stateicpsr icpsrstate statecode",
    "district": "district districtcode dist cd",
    "first_name": "firstname",
    "last_name": "lastname surname",
    "bioguide": "bioguideid",
    **{score: score.replace("_", "") for score in SCORES},
    "roll_call": "rollnumber rollcallid rollcall rollcallnumber rollcallno rollid rollno roll rcid rc voteid "
    "votenumber voteno votenum voteeventid divisionid divisionnumber division idvotacao votacao votacion "
    "scrutin abstimmung caseid case item vote id",
    "date": "date votedate dateofvote rollcalldate datetime data fecha datum",
    "time": "time hora heure uhrzeit",
    "bill": "billnumber bill billno billnum measure resolution proposicao idproposicao docket billid",
    "description": "description votedesc desc dtldesc votedescription title billtitle subject topic summary "
    "descricao descripcion titel titre",
    "question": "votequestion question motion questionmotion",
    "result": "voteresult result outcome",
    "clerk_rollnumber": "clerkrollnumber",
    "session": "session",
    "chamber": "chamber",
    "congress": "congress cong",
}
HEADINGS = {role: keys.split() for role, keys in _HEADINGS.items()}
SHARED_ROLES = ("chamber", "congress")
_ROLES = list(HEADINGS)
LEGISLATOR_ROLES = tuple(_ROLES[_ROLES.index("name") : _ROLES.index("roll_call")])
ROLL_CALL_ROLES = tuple(_ROLES[_ROLES.index("roll_call") : _ROLES.index("chamber")])
# Headings of columns that are neither votes nor kept, though their values may look like votes.
_OTHER = "total totals sum yea yeas nay nays nv absent missing eh1 eh2 occupancy lastmeans conditional prob "
_OTHER += "born died age year gender sex female male incumbent seniority note notes comment comments index"
_OTHER_ENDING = re.compile(r"[\W_](id|code|count|total|votes|errors)$|^(total|num|nominate)[\W_]|^n_")
_PARTY_WORDS = {
    "d",
    "r",
    "dem",
    "rep",
    "gop",
    "democrat",
    "democratic",
    "republican",
    "labour",
    "conservative",
}


def heading_key(heading: str) -> str:
    return re.sub(r"[\W_]", "", fold(heading))


def roles_of(heading: str) -> list[str]:
    """The roles that a heading could name; "ignore" for one that is known to be of no use."""
    key = heading_key(heading)
    roles = _BY_HEADING.get(key, [])
    return roles or (["ignore"] if key in _OTHER_KEYS or _OTHER_ENDING.search(fold(heading)) else [])


_OTHER_KEYS = frozenset(_OTHER.split())
_BY_HEADING = {
    key: [role for role in HEADINGS if key in HEADINGS[role]] for keys in HEADINGS.values() for key in keys
}


def chosen_roles(columns: Iterable[Column], choices: Mapping[str, str]) -> dict[Column, str]:
    """The roles that the user gave, by heading or else by position."""
    columns = list(columns)
    chosen: dict[Column, str] = {}
    for wanted, role in choices.items():
        named = [column for column in columns if fold(column.label) == fold(wanted.strip())]
        numbered = [
            column for column in columns if fold(wanted) in (str(column.number), f"column {column.number}")
        ]
        chosen |= dict.fromkeys(named or numbered, role)
    return chosen


def check_choices(name: str, columns: list[Column], choices: Mapping[str, str]) -> None:
    for wanted, role in choices.items():
        if not chosen_roles(columns, {wanted: role}):
            raise InputError(
                f"{name} has no column {quoted(wanted)}. Give its heading, or its number from 1."
            )


def assign(
    columns: list[Column],
    roles: Iterable[str],
    chosen: Mapping[Column, str],
    holds_votes: Callable[[Column], bool] = lambda _: False,
) -> dict[str, Column]:
    """The best column for each of the roles that has one."""
    wanted = set(roles)
    assigned = {chosen[column]: column for column in columns if chosen.get(column) in wanted}
    free = {column: heading_key(column.heading) for column in columns if column not in chosen}
    for role, keys in HEADINGS.items():
        if role in assigned or role not in wanted:
            continue
        fitting = [column for column, key in free.items() if key in keys]
        for column in sorted(fitting, key=lambda column: keys.index(free[column])):
            if holds_votes(column) if role == "vote" else _suits(role, column):
                assigned[role] = column
                del free[column]
                break
    if "state_code" in wanted and "state_code" not in assigned:
        coded = [column for column, key in free.items() if key == "state" and _are_state_codes(column)]
        if coded:
            assigned["state_code"] = coded[0]
    return assigned


def _suits(role: str, column: Column) -> bool:
    if role == "state":
        return bool(column.distinct) and not _are_state_codes(column)
    if role == "name" and heading_key(column.heading) in HEADINGS["legislator"]:
        return not whole_numbers(column.distinct)
    return bool(column.distinct)


def _are_state_codes(column: Column) -> bool:
    # Other schemes number the states from 1 to about 56; the ICPSR's has gaps and goes beyond 60.
    return set(column.distinct) <= icpsr.STATES.keys() and any(int(code) > 60 for code in column.distinct)


def role_by_content(column: Column, of_legislators: bool, taken: Iterable[str]) -> str | None:
    """The role of a column of labels whose heading says nothing."""
    values, rows = column.distinct, len(column.codes)
    if not values:
        return None
    distinct, numbers = len(values) >= 0.8 * rows, whole_numbers(values)
    text = any(letter.isalpha() for letter in values[0])
    if of_legislators:
        parties = {fold(value) for value in values} & _PARTY_WORDS
        states = len(values) > 1 and set(values) <= set(icpsr.STATES.values())
        likely = {
            "state": states,
            "party": bool(parties) or (text and not distinct and not column.heading and not states),
            "name": text and distinct and not states and not parties,
            "legislator": len(values) == rows and (text or (numbers and not column.heading)),
        }
    else:
        dates = all(map(looks_like_date, values))
        wordy = sum(map(len, values)) > 30 * len(values)
        likely = {"date": dates, "description": wordy, "roll_call": len(values) == rows and (text or numbers)}
    return next((role for role, fits in likely.items() if fits and role not in taken), None)
