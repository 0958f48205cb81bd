"""A chamber's votes in the shapes that parliaments and archives publish. Each writer returns files."""

# Markup reads best unbroken.
# ruff: noqa: E501

import io
import json
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pandas as pd

from tests.votes import forms

FIRST = ["Ana", "José", "Zoë", "Søren", "René", "Tom"]
LAST = [
    "Velt",
    "Peña",
    "Müller",
    "O'Neil",
    "Quarn",
    "van Dyk",
    "Orsk",
    "Lumm",
    "Fenk",
    "Zolt",
    "Marrel",
    "Wu",
]


class Council:
    """Twelve members on seven roll calls, two of them a day. One member leaves and another comes."""

    def __init__(self, seed=0):
        rng = np.random.default_rng(seed)
        self.people = [
            {
                "id": 4100 + 7 * n,
                "first": FIRST[n % 6],
                "last": last,
                "party": "DR"[n % 2],
                "state": ["NV", "TX", "OR"][n % 3],
            }
            for n, last in enumerate(LAST)
        ]
        self.names = [f"{person['first']} {person['last']}" for person in self.people]
        self.days = [f"2021-03-{13 + n // 2}" for n in range(7)]
        self.votes = rng.choice([1, -1, 0], (12, 7), p=[0.5, 0.4, 0.1])
        self.votes[2], self.votes[3], self.votes[4, 0] = 1, -1, 0
        self.sitting = np.ones((12, 7), bool)
        self.sitting[10, 4:] = self.sitting[11, :4] = False
        self.votes[10:] = self.sitting[10:]

    def held(self):
        return [(n + 1, day, f"A bill to mend road {n // 2}") for n, day in enumerate(self.days)]

    def ballots(self, number, yea, nay, missing):
        """Each sitting member, with their name and their vote in these words."""
        cast = self.votes[:, number - 1]
        return [
            {**self.people[row], "name": self.names[row], "vote": [missing, yea, nay][cast[row]]}
            for row in np.flatnonzero(self.sitting[:, number - 1])
        ]

    def by_answer(self, number, record, *answers):
        ballots = self.ballots(number, *answers)
        return {answer: [record(each) for each in ballots if each["vote"] == answer] for answer in answers}

    def frame(self, *answers):
        return pd.DataFrame(
            {**ballot, "number": number, "day": day, "title": title}
            for number, day, title in self.held()
            for ballot in self.ballots(number, *answers)
        )


def dumps(value):
    return json.dumps(value, ensure_ascii=False, indent=1)


def tags(**fields):
    return "".join(f"<{tag}>{escape(str(text))}</{tag}>" for tag, text in fields.items())


def unitedstates_json(council):
    def member(each):
        return {
            "display_name": each["name"],
            "first_name": each["first"],
            "id": f"S{each['id']}",
            "last_name": each["last"],
            "party": each["party"],
            "state": each["state"],
        }

    files = {}
    for number, day, title in council.held():
        about = (
            {"bill": {"congress": 117, "number": 30 + number // 2, "title": title, "type": "hr"}}
            if number % 3
            else {"nomination": {"number": "7", "title": "A judge"}}
        )
        files[f"2021/s{number}/data.json"] = dumps(
            about
            | {
                "category": "passage",
                "chamber": "s",
                "congress": 117,
                "date": f"{day}T12:0{number}:00-05:00",
                "number": number,
                "question": title,
                "requires": "1/2",
                "result": "Passed",
                "session": "2021",
                "updated_at": "2022-01-05T09:00:00-05:00",
                "vote_id": f"s{number}-117.2021",
                "votes": council.by_answer(
                    number, member, *(("Yea", "Nay") if number % 2 else ("Aye", "No")), "Not Voting"
                )
                | {"Present": []},
            }
        )
    return files


def voteview_json(council):
    def voter(each):
        return {
            "icpsr": each["id"],
            "name": each["name"],
            "party": each["party"],
            "state_abbrev": each["state"],
            "vote": each["vote"],
            "paired_flag": 0,
            "prob": each["id"] % 50,
            "x": each["id"] / 9000,
        }

    held = [
        {
            "id": f"RS117{number:04}",
            "congress": 117,
            "chamber": "Senate",
            "rollnumber": number,
            "date": day,
            "description": title,
            "key_flags": [],
            "codes": {"Issue": ["Roads", "Taxes"]},
            "nominate": {"mid": [0.1, 0.2], "spread": [0.3, 0.1], "pre": 0.5},
            "votes": [*map(voter, council.ballots(number, "Yea", "Nay", "Abs"))],
        }
        for number, day, title in council.held()
    ]
    return {"download.json": dumps({"rollcalls": held, "apitype": "Web 2019-10"})}


def commons_json(council):
    def member(each):
        return {
            "MemberId": each["id"],
            "Name": each["name"],
            "Party": each["party"],
            "MemberFrom": f"Town {min(each['id'], 4170)}",
        }

    return {
        f"{number}.json": dumps(
            {
                "DivisionId": 900 + number,
                "Date": f"{day}T19:00:00",
                "Number": number,
                "IsDeferred": False,
                "Title": title,
                "AyeCount": 6,
                "AyeTellers": None,
            }
            | council.by_answer(number, member, "Ayes", "Noes", "NoVoteRecorded")
        )
        for number, day, title in council.held()
    }


def assemblee_json(council):
    """Made from XML, so a list of one is the thing itself. Members are in a file of their own."""

    def group(number, party):
        filed = council.by_answer(number, lambda each: each, "pours", "contres", "abstentions")
        voters = {
            answer: [
                {"acteurRef": f"PA{each['id']}", "parDelegation": "false"}
                for each in own
                if each["party"] == party
            ]
            for answer, own in filed.items()
        }
        named = {
            answer: {"votant": own if len(own) > 1 else own[0]} if own else None
            for answer, own in voters.items()
        }
        return {
            "organeRef": f"PO{party}",
            "vote": {
                "positionMajoritaire": "pour" if party == "D" else "contre",
                "decompteVoix": {"pour": "3", "contre": "2"},
                "decompteNominatif": named,
            },
        }

    files = {
        f"V{number}.json": dumps(
            {
                "scrutin": {
                    "uid": f"VTANR5L15V{number}",
                    "numero": str(number),
                    "dateScrutin": day,
                    "titre": title,
                    "ventilationVotes": {
                        "organe": {
                            "organeRef": "PO1",
                            "groupes": {"groupe": [group(number, party) for party in "DR"]},
                        }
                    },
                }
            }
        )
        for number, day, title in council.held()
    }
    people = [[f"PA{each['id']}", name] for each, name in zip(council.people, council.names, strict=True)]
    return files | {"acteurs.csv": forms.text([["uid", "patronyme"], *people])}


def one_document(council):
    members = [
        {"code": each["id"], "label": name} for each, name in zip(council.people, council.names, strict=True)
    ]
    held = [
        {
            "when": day,
            "cast": {each["id"]: each["vote"] for each in council.ballots(number, "yes", "no", "absent")},
        }
        for number, day, _ in council.held()
    ]
    return {"council.json": dumps({"about": {"city": "Nowhere"}, "members": members, "motions": held})}


def plain_json(orient):
    def write(council):
        frame = council.frame("Yea", "Nay", None)[["name", "number", "day", "vote"]]
        return {
            "votes.json": frame.to_json(orient=orient.replace("lines", "records"), lines=orient == "lines")
        }

    write.__name__ = f"json_{orient}"
    return write


def wide_json(council):
    texts = np.array([None, 1, 0], dtype=object)[council.votes]
    frame = pd.DataFrame(texts, columns=[f"RC{n}" for n in range(1, 8)]).assign(name=council.names)
    return {"votes.json": frame.to_json(orient="records")}


def senate_xml(council):
    def member(each):
        return tags(
            member_full=f"{each['name']} ({each['party']}-{each['state']})",
            last_name=each["last"],
            first_name=each["first"],
            party=each["party"],
            state=each["state"],
            vote_cast=each["vote"],
            lis_member_id=f"S{each['id']}",
        )

    return {
        f"vote_117_1_{number:05}.xml": '<?xml version="1.0" encoding="UTF-8"?><roll_call_vote>\n'
        + tags(
            congress=117,
            session=1,
            congress_year=2021,
            vote_number=number,
            vote_date=f"March {day[-2:]}, 2021,  02:1{number} PM",
            modify_date="May 1, 2021,  02:00 PM",
            question="On Passage",
            vote_title=title,
            vote_result="Passed",
        )
        + f"<document>{tags(document_congress=117, document_name=f'S. {number // 2}')}</document><count>{tags(yeas=6, nays=4, present='', absent=1)}</count>"
        + f"<tie_breaker>{tags(by_whom='', tie_breaker_vote='Yea' * (number == 2))}</tie_breaker><members>\n"
        + "".join(
            f"<member>{member(each)}</member>\n"
            for each in council.ballots(number, "Yea", "Nay", "Not Voting")
        )
        + "</members></roll_call_vote>"
        for number, day, title in council.held()
    }


def clerk_xml(council):
    def member(each):
        name = quoteattr(each["name"])
        return f'<recorded-vote><legislator name-id="A00{each["id"]}" sort-field={name} party="{each["party"]}" state="{each["state"]}" role="legislator">{escape(each["name"])}</legislator><vote>{each["vote"]}</vote></recorded-vote>\n'

    totals = "".join(
        f"<totals-by-party><party>{party}</party><yea-total>3</yea-total><nay-total>2</nay-total></totals-by-party>"
        for party in ("Republican", "Democratic", "Independent")
    )
    return {
        f"roll{number:03}.xml": '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE rollcall-vote PUBLIC "-//US Congress//DTDs/vote v1.0 20031119 //EN" "../vote.dtd">\n'
        + "<rollcall-vote><vote-metadata>"
        + tags(
            **{
                "majority": "D",
                "congress": 117,
                "session": "1st",
                "chamber": "U.S. House of Representatives",
                "rollcall-num": number,
                "legis-num": f"H R {number // 2}",
                "vote-question": "On Passage",
                "action-date": f"{day[-2:]}-Mar-2021",
                "vote-desc": title,
            }
        )
        + f'<action-time time-etz="14:1{number}">2:1{number} PM</action-time><vote-totals>{totals}</vote-totals></vote-metadata><vote-data>\n'
        + "".join(map(member, council.ballots(number, "Aye", "No", "Not Voting")))
        + "</vote-data></rollcall-vote>"
        for number, day, title in council.held()
    }


def govtrack_xml(council):
    signs = {"Yea": "+", "Nay": "-", "Not Voting": "0"}
    files = {
        f"s{number}/data.xml": f'<roll where="senate" session="117" year="2021" roll="{number}" datetime="{day}T15:2{number}:00" aye="6" nay="4" nv="1" present="0">'
        + tags(category="passage", question=title, result="Passed")
        + "".join(f'<option key="{sign}">{word}</option>' for word, sign in signs.items())
        + "".join(
            f'<voter id="{each["id"]}" vote="{signs[each["vote"]]}" value="{each["vote"]}" state="{each["state"]}"/>\n'
            for each in council.ballots(number, *signs)
        )
        + "</roll>"
        for number, day, title in council.held()
    }
    people = "".join(
        f'<person id="{each["id"]}" name={quoteattr(name)} party="{each["party"]}"/>'
        for each, name in zip(council.people, council.names, strict=True)
    )
    return files | {"people.xml": f"<people>{people}</people>"}


def european_xml(council):
    """A file a sitting. What members meant to vote is listed too, and is no vote."""

    def result(number, day, title):
        parts = ""
        for answer, own in council.by_answer(
            number, lambda each: each, "For", "Against", "Abstention"
        ).items():
            groups = "".join(
                f'<Result.PoliticalGroup.List Identifier="{party}">'
                + "".join(
                    f'<PoliticalGroup.Member.Name MepId="{each["id"]}" PersId="9{each["id"]}">{escape(each["name"])}</PoliticalGroup.Member.Name>'
                    for each in own
                    if each["party"] == party
                )
                + "</Result.PoliticalGroup.List>\n"
                for party in sorted({each["party"] for each in own})
            )
            parts += f'<Result.{answer} Number="{len(own)}">{groups}</Result.{answer}>'
        meant = '<Intentions><Intentions.Result.Against><Member.Name MepId="4114">Zoë Müller</Member.Name></Intentions.Result.Against></Intentions>'
        return f'<RollCallVote.Result Identifier="{79480 + number}" Date="{day} 12:0{number}:20"><RollCallVote.Description.Text><a href="#">A9-1</a> - {title}</RollCallVote.Description.Text>{parts}{meant * (number % 2)}</RollCallVote.Result>'

    return {
        f"PV-9-{day}-RCV.xml": f'<?xml version="1.0" encoding="UTF-8"?>\n<PV.RollCallVoteResults Sitting.Date="{day}">'
        + "".join(result(*held) for held in council.held() if held[1] == day)
        + "</PV.RollCallVoteResults>"
        for day in set(council.days)
    }


def arrow(kind):
    def write(council):
        stream = io.BytesIO()
        frame = council.frame("Yea", "Nay", None).astype({"party": "category", "day": "datetime64[ns]"})
        getattr(frame, f"to_{kind}")(stream)
        return {f"votes.{kind}": stream.getvalue()}

    write.__name__ = kind
    return write


def column_an_answer(council):
    """The Bundestag's sheets: nothing but the file tells the roll calls apart, and `Name` is the surname."""
    answers, files = ["ja", "nein", "nichtabgegeben"], {}
    for number, _, _ in council.held():
        rows = [
            [
                each["party"],
                each["last"][:1],
                each["first"],
                *(int(each["vote"] == answer) for answer in answers),
                0,
                each["name"],
            ]
            for each in council.ballots(number, *answers)
        ]
        files[f"{number}.xlsx"] = forms.workbook(
            {
                "T": [
                    ["Fraktion/Gruppe", "Name", "Vorname", *answers, "ungültig", "Bezeichnung"],
                    *[[*map(str, row)] for row in rows],
                ]
            }
        )
    return files


def court(council):
    """Many columns of small numbers, some of them about each justice's vote."""
    frame, rng = council.frame(1, 0, ""), np.random.default_rng(1)
    table = pd.DataFrame(
        {
            "caseId": "1990-00" + frame["number"].astype(str),
            "voteId": "1990-" + frame.index.astype(str),
            "dateDecision": frame["day"],
        }
    )
    table = table.assign(
        **{
            name: rng.integers(1, 4, 8)[frame["number"]]
            for name in [
                "issueArea",
                "lawType",
                "jurisdiction",
                "certReason",
                "majVotes",
                "partyWinning",
                "decisionType",
            ]
        }
    )
    table = table.assign(justice=frame["id"], justiceName=frame["name"], vote=frame["vote"])
    table = table.assign(
        **{name: rng.integers(1, 3, len(frame)) for name in ("opinion", "direction", "majority")}
    )
    return {"justices.csv": table.to_csv(index=False)}


def seats_and_lines(council):
    """The seat and the line's number span a fuller grid than the members do."""
    frame = council.frame("Ja", "Nej", "Frånvarande")
    frame = frame.assign(rad=frame.groupby("number").cumcount() + 1, bank=frame["id"].clip(upper=4170) - 4000)
    frame = frame[["rad", "bank", "name", "party", "number", "day", "vote"]]
    return {
        "votering.csv": frame.to_csv(
            index=False, header=["rad", "banknummer", "namn", "grupp", "punkt", "dag", "rost"]
        )
    }


def linked_tables(council):
    """Three tables, none with a known heading, joined by their values."""
    frame = council.frame("igen", "nem", "tartózkodás")
    tables = {
        "a.csv": frame[["id", "number", "vote"]].assign(number=frame["number"] + 500),
        "b.csv": frame[["id", "name"]],
        "c.csv": frame[["number", "day", "title"]].assign(number=frame["number"] + 500),
    }
    words = {
        "id": "kepviselo",
        "number": "szavazas",
        "vote": "voks",
        "name": "nev",
        "day": "nap",
        "title": "targy",
    }
    return {
        name: table.drop_duplicates().rename(columns=words).to_csv(index=False)
        for name, table in tables.items()
    }


def legiscan(council):
    frame = council.frame("Yea", "Nay", "NV").assign(
        bill_id=lambda own: 1900 + own["number"] // 2,
        roll_call_id=lambda own: 1500 + own["number"],
        people_id=lambda own: own["id"],
        chamber="Senate",
    )
    bills = (
        frame[["bill_id"]]
        .drop_duplicates()
        .assign(
            session_id=2183,
            bill_number=lambda own: "SB" + (own["bill_id"] - 1899).astype(str),
            status=[1, 2, 4, 1],
            title="An act on roads and tolls",
            committee_id=0,
        )
    )
    twice = bills[["bill_id"]].loc[bills.index.repeat(3)].assign(sequence=[1, 2, 3] * 4)
    tables = {
        "votes": frame[["roll_call_id", "people_id"]].assign(
            vote=frame["vote"].map({"Yea": 1, "Nay": 2, "NV": 3}), vote_desc=frame["vote"]
        ),
        "people": frame[["people_id", "name", "party"]].assign(role_id=2, committee_id=0),
        "rollcalls": frame[["bill_id", "roll_call_id", "day", "chamber"]]
        .rename(columns={"day": "date"})
        .assign(description="Third reading", yea=6, nay=4, nv=1, absent=0),
        "bills": bills,
        "sponsors": twice.assign(people_id=[4100, 4107, 4114] * 4).rename(columns={"sequence": "position"}),
        "history": twice.assign(date="2021-02-01", chamber="Senate", action="Referred"),
        "documents": twice.assign(document_id=range(70, 82), document_type="text", document_size=5),
    }
    return {f"{name}.csv": table.drop_duplicates().to_csv(index=False) for name, table in tables.items()}


DOCUMENTS = [
    unitedstates_json,
    voteview_json,
    commons_json,
    assemblee_json,
    one_document,
    wide_json,
    *map(plain_json, ("records", "lines", "columns", "split", "table", "index", "values")),
    senate_xml,
    clerk_xml,
    govtrack_xml,
    european_xml,
]
TABLES = [
    arrow("parquet"),
    arrow("feather"),
    column_an_answer,
    court,
    seats_and_lines,
    linked_tables,
    legiscan,
]
