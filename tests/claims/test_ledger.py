import json
import re
from pathlib import Path

import pytest

import doctexp
from doctexp import InputError, Instance
from doctexp.claims.claim import EXTRA, PROFILES, Claim, Counterexample, Step
from doctexp.claims.ledger import all_claims, find_claims
from tests.support import DATA, ROOT

PAPER = DATA.parent / "paper.tex"
needs_paper = pytest.mark.skipif(not PAPER.is_file(), reason="the paper's source is not here")

# In the order of the paper, each with words of its statement.
UNLABELLED = {
    "unlabelled:cwc-hardness": "even for",
    "unlabelled:v-colorful": "strongly connected subgraph",
    "unlabelled:colorful-test": "polynomial time",
    "unlabelled:compression": "cwcomp",
}


def paper_labels():
    return {claim.paper_label for claim in all_claims() if claim.section != EXTRA}


@needs_paper
def test_every_labelled_statement_of_the_paper_is_in_the_ledger():
    labels = set(re.findall(r"\\label\{([^}]*)\}", PAPER.read_text(encoding="utf-8")))
    statements = {label for label in labels if re.match("(lem|obs|cor|clm|prop):", label)}
    assert len(statements) > 50
    # That PSI is W[1]-hard is cited, and has no finite content.
    assert statements - paper_labels() <= {"prop:psiHard"}
    cited = {label for label in paper_labels() if re.match("(lem|obs|cor|clm|prop|thm):", label)}
    assert cited <= labels


@needs_paper
def test_every_unlabelled_statement_of_the_paper_is_in_the_ledger():
    pattern = r"\\begin\{(lemma|observation|corollary|claim|proposition)\}(.*?)\\end\{\1\}"
    bodies = [body for _, body in re.findall(pattern, PAPER.read_text(encoding="utf-8"), re.S)]
    unlabelled = [body for body in bodies if "\\label" not in body]
    for body, words in zip(unlabelled, UNLABELLED.values(), strict=True):
        assert words in body
    assert UNLABELLED.keys() <= paper_labels()


def test_entries_are_well_formed():
    claims = all_claims()
    assert len({claim.id for claim in claims}) == len(claims)
    for claim in claims:
        assert re.fullmatch("[a-z0-9]+(-[a-z0-9]+)*", claim.id)
        for profile in PROFILES:
            entry = claim.entry(profile)
            assert all(entry[key] for key in entry.keys() - {"slip", "affects"}), claim.id
        assert re.fullmatch(rf"[1-5](\.[1-6])?|{EXTRA}", claim.section), claim.id
        assert (claim.slip is not None) == (claim.expected == "refuted"), claim.id
        assert (claim.affects is not None) == (claim.slip in ("error", "misprint")), claim.id


@needs_paper
def test_an_entry_has_the_section_in_which_its_label_stands():
    numbers, sections = [0, 0], {}
    pattern = r"^\\(sub)?section\{|\\label\{([^}]*)\}"
    for sub, label in re.findall(pattern, PAPER.read_text(encoding="utf-8"), re.M):
        if label:
            sections[label] = f"{numbers[0]}.{numbers[1]}".removesuffix(".0")
        else:
            numbers = [numbers[0], numbers[1] + 1] if sub else [numbers[0] + 1, 0]
    # These are announced early, and go under the section that proves them.
    sections |= {"thm:doctHard1": "3.6", "thm:doctHard2": "4.2", "lem:restricted_fpt": "5.2"}
    sections |= {"thm:doctappx": "5.3", "thm:fpt_approx": "5.3"}
    labelled = [claim for claim in all_claims() if claim.paper_label in sections]
    assert len(labelled) > 80
    assert [c.id for c in labelled if c.section != sections[c.paper_label]] == []


def test_a_section_takes_in_its_subsections():
    assert {claim.section for claim in find_claims(["3.3"])} == {"3.3"}
    assert {claim.section for claim in find_claims(["5"])} == {"5", "5.1", "5.2", "5.3"}


def test_a_misprint_has_both_forms_and_an_erratum():
    refuted = [claim for claim in all_claims() if claim.expected == "refuted"]
    corrected = [claim for claim in all_claims() if claim.corrected]
    assert {claim.paper_label for claim in refuted} == {claim.paper_label for claim in corrected}
    assert not any(claim.corrected for claim in refuted)
    errata = (ROOT / "docs" / "findings" / "errata.md").read_text(encoding="utf-8")
    assert [claim.id for claim in refuted if f"`{claim.id}`" not in errata] == []


def test_claims_are_found_by_id_or_label():
    found = find_claims(["double-clock-70", "LEM:syncrough", "synchronizer-42"])
    assert [c.id for c in found] == [
        "double-clock-70",
        "synchronizer-42-printed",
        "synchronizer-42",
        "synchronizer-42-proof",
    ]
    with pytest.raises(InputError, match=r"did you mean lem:syncRough\?"):
        find_claims(["syncRough"])
    with pytest.raises(InputError, match="lists them"):
        find_claims(["?"])


def claim_of(*cases, **fields):
    words = dict.fromkeys(
        ["id", "paper_label", "section", "title", "statement", "method", "sizes"], "toy"
    )
    return Claim(check=lambda: cases, **words, **fields)


@pytest.mark.parametrize(
    ("cases", "expected", "verdict", "count"),
    [
        ((1, 4), "verified", "verified", 5),
        ((1, 4), "proved", "tested", 5),
        ((Step({}), Step({})), "proved", "proved", 2),
        ((Step({}), Step({}, "no answer"), Step({})), "proved", "unknown", 2),
        ((1, 4), "tested", "tested", 5),
        ((1, 4), "refuted", "tested", 5),
        ((2, Counterexample("no"), 7), "verified", "refuted", 3),
        ((Counterexample("no"),), "refuted", "refuted", 1),
    ],
)
def test_the_verdict_comes_from_the_cases(cases, expected, verdict, count):
    outcome = claim_of(*cases, expected=expected).run()
    assert (outcome.verdict, outcome.cases) == (verdict, count)
    assert outcome.as_expected == (verdict == expected)
    assert list(outcome.files()) == (["counterexamples/toy.json"] if verdict == "refuted" else [])


def test_a_check_cannot_pass_by_checking_nothing():
    with pytest.raises(AssertionError, match="no case"):
        claim_of().run()
    with pytest.raises(TypeError, match="bool"):
        claim_of(1, False).run()


def test_a_counterexample_is_stored_in_the_form_of_its_input(tmp_path):
    loop = Instance.from_arcs([("a", "a")])
    (file := tmp_path / "c.json").write_text(Counterexample("no", loop, {"cut": []}).dumps("toy"))
    record = {"format_version": 1, "claim": "toy", "summary": "no"}
    assert doctexp.read(file) == loop
    assert doctexp.read(file).metadata["counterexample"] == {**record, "cut": []}
    stored = json.loads(Counterexample("no", {"problem": "bcsp"}).dumps("toy"))
    assert stored == {"problem": "bcsp", "counterexample": record}


def test_a_version_1_counterexample_still_opens():
    clock = doctexp.read(Path(__file__).with_name("counterexample-v1.json"))
    assert doctexp.verify(clock, clock.metadata["counterexample"]["cut"]).weight == 30
