"""A program written against a release keeps working, and prints the same text."""

import json
from functools import cache

import pytest
from released import record

import ps12_widgets as ps


def upgraded(api):
    """A record of release 0.1.0, with the changes for which the changelog has an upgrade step."""
    for item in api["objects"].values():
        item["text"] = item["text"].replace("(reproduced", "(degree 5 reproduced")
        if export := item["members"].get("export"):
            export[1][2] = "None"  # the default level
    api["explorers"]["RefinementExplorer"]["traits"]["level"]["value"] = "4"
    for explorer in api["explorers"].values():
        explorer["texts"] = []
    del api["callables"]["elements.Element"]  # It is abstract, so no program calls it.
    return api


def read(release):
    api = json.loads((record.HERE / release / "api.json").read_text(encoding="utf-8"))
    return upgraded(api) if release in ("f2119d2", "cac26a2", "1456321") else api


APIS = {release: read(release) for release in record.RELEASES}
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
explore = cache(record.explore)


def recorded(part):
    """Run a test on each entry of one part of each release's record."""
    cases = [
        pytest.param(name, old, id=f"{release}-{name}")
        for release, api in APIS.items()
        for name, old in api[part].items()
    ]
    return pytest.mark.parametrize(("name", "old"), cases)


def breaks(old, new):
    """The ways in which a call that suits the old parameters could fail with the new ones."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    found = []
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            if kind not in [new_kind for _, new_kind, _ in new]:
                found.append(f"*{name} is gone")
        elif name not in now:
            found.append(f"{name} is gone")
        elif now[name][1] not in (kind, "POSITIONAL_OR_KEYWORD"):
            found.append(f"{name} is passed in another way")
        elif kind in BY_POSITION and now[name][0] != place:
            found.append(f"{name} has moved")
        elif default is not None and now[name][2] != default:
            found.append(f"{name} has another default")
    known = {name for name, _, _ in old}
    return found + [
        f"{name} is new and has no default"
        for name, kind, default in new
        if name not in known and default is None and not kind.startswith("VAR_")
    ]


def assert_members_kept(old, item_members):
    for name, parameters in old.items():
        assert name in item_members, f"{name} is gone"
        if parameters is not None:
            assert not breaks(parameters, item_members[name]), name


@pytest.mark.parametrize(
    ("changed", "is_break"),
    [
        (lambda a, b=1, d=3, *, c=2, e=4: 0, False),
        (lambda a=0, b=1, c=2: 0, False),
        (lambda a, b=1: 0, True),
        (lambda a, b=5, *, c=2: 0, True),
        (lambda a, b, *, c=2: 0, True),
        (lambda a, d=3, b=1, *, c=2: 0, True),
        (lambda a, *, b=1, c=2: 0, True),
        (lambda a, b=1, *, c=2, d: 0, True),
    ],
)
def test_a_signature_may_only_be_extended(changed, is_break):
    old = record.parameters(lambda a, b=1, *, c=2: 0)
    assert bool(breaks(old, record.parameters(changed))) == is_break


@pytest.mark.parametrize("api", APIS.values(), ids=APIS)
def test_names_and_signatures(api):
    assert {name: type(getattr(ps, name)).__name__ for name in api["names"]} == api["names"]
    now = record.callables()
    found = {k: breaks(old, record.parameters(now[k])) for k, old in api["callables"].items()}
    assert {name: faults for name, faults in found.items() if faults} == {}


@recorded("objects")
def test_methods_attributes_and_text(name, old):
    item = record.OBJECTS[name]()
    inherited = {member: None for member in old["members"] if hasattr(item, member)}
    assert_members_kept(old["members"], inherited | record.members(item))
    assert record.text(item) == old["text"]


@recorded("explorers")
def test_explorers_traits_and_text(name, old):
    new = explore(name)
    assert_members_kept(old["members"], new["members"])
    for trait, was in old["traits"].items():
        now = new["traits"][trait]
        assert now["value"] == was["value"], trait
        assert was["read_only"] or not now["read_only"], trait
        assert not now["choices"] or set(was["choices"]) <= set(now["choices"]), trait
    assert new["texts"][: len(old["texts"])] == old["texts"]


@recorded("commands")
def test_command_flags(name, old):
    new = record.flags(name)
    for flag, was in old.items():
        now = new[flag]
        assert (now["nargs"], now["default"]) == (was["nargs"], was["default"]), flag
        assert not now["choices"] or set(was["choices"]) <= set(now["choices"]), flag
    required = [{flag for flag in flags if flags[flag]["required"]} for flags in (old, new)]
    assert required[1] <= required[0]
