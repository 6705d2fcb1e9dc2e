"""`skyhop check`, with expected values worked out from the texts in plain powers."""

import json
import math
import shlex
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, cli
from typer.main import get_command
from typer.testing import CliRunner

from skyhop.errors import InputError
from skyhop.sim.checks import Interferer, check_s735, check_service, read_interferers
from skyhop.sim.cli import app

CHECKS = ("s483", "s735", "f1331", "service")
VIDEO = "--deviation-mhz 10 --top-frequency-mhz 5"
AREA = "service --protection-db 45 --locations-percent 90 --sigma-location-db 8"


def db(power):
    return 10 * math.log10(power)


def invoke(words, *more):
    return CliRunner().invoke(
        app, ["check", *words.split(), *map(str, more)], catch_exceptions=False
    )


def check(words, *more):
    result = invoke(words, *more, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout, parse_constant=pytest.fail)


def by_name(found):
    return {entry["name"]: entry for entry in found["entries"] + found["aggregates"]}


def example(name):
    """The arguments that an example's own comment gives."""
    path = ROOT / "configs" / f"check-{name}.csv"
    words = shlex.split(path.read_text().splitlines()[1])[2:]
    return [str(path) if word == path.name else word for word in words]


@pytest.fixture
def table(tmp_path):
    def write(*lines, encoding="utf-8"):
        path = tmp_path / "interferers.csv"
        path.write_text("\n".join(lines) + "\n", encoding=encoding)
        return path

    return write


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("s483 --sn-db 42 --ci-db 25 --deviation-mhz 9.5", {"grade": 3.39}),
        ("s483", {"single_entry_percent": 6, "aggregate_percent": 15}),
        ("s483 --cn-total-db 12 --aggregate-percent 10", {"aggregate_db": 22}),
        ("s483 --cn-db 12", {"single_entry_db": 12 + db(94 / 6)}),
        (
            "s483 --cn-total-db 12 --aggregate-percent 10 --deviation-mhz 9.5 --offset-mhz -10",
            {"aggregate_at_offset_db": 22 - 5 * 1.9},
        ),
        ("s483 --grade 4 --deviation-mhz 9.5", {"aggregate_db": 20.84}),
        (
            "s483 --dth --deviation-mhz 16",
            {"aggregate_db": 21.5, "single_entry_db": 25.5, "aggregate_by_equations_db": 20.89},
        ),
        (
            "s735 --bandwidth-mhz 7.5 --frequency-reuse",
            {"single_entry_percent": 16, "aggregate_percent": 30},
        ),
        ("s735 --bandwidth-mhz 7.5 --no-narrow-allowance", {"aggregate_percent": 25}),
        ("s735 --cn-db 10", {"aggregate_db": 10 + db(3)}),
        ("f1331 --length-km 400", {"long_term_db": 71.77, "short_term_percent": 0.0016}),
        (f"f1331 {VIDEO} --weighting-db 15", {"f555_long_term_cni_db": 57 - db(6) - 15}),
        (
            f"f1331 {VIDEO} --lines 625 --noise-formula fm-theory --bandwidth-mhz 20",
            {"f555_short_term_cni_db": 45 - db(24) - 13.21},
        ),
        ("f1331 --deviation-mhz 10 --b-factor flat --offset-mhz 3", {"long_term_ci_db": 41}),
        (AREA, {"required_db": 59.5}),
        (f"{AREA} --service-grade main --sigma-time-db 7", {"required_db": 59.5 + 23.03}),
    ],
)
def test_figures(words, expected):
    found = check(words)
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-3)


def test_s483_sums_masked_and_narrow_carriers_by_network(table):
    path = table(
        "name,network,ci_db,level_dbw,off_axis_deg,relative_db,gain_dbi,offset_mhz,bandwidth_mhz",
        "TV,A,7,,,,,15,",  # 23 dB down the mask
        "half in band,a,,-127,,,,13.5,2",
        "envelope,B,,,10,3,9,,",
        "real gain,C,,,10,0,2,,",
        "outside,D,0,,,,,20,1",
    )
    found = check(
        "s483 --deviation-mhz 9.5 --cn-total-db 15 --bandwidth-mhz 27 --carrier-dbw -100 "
        "--peak-gain-dbi 40",
        path,
    )
    powers = {"A": 1e-3 + 10**-2.7 / 2, "B": 1e-3, "C": 10**-3.8}
    powers["aggregate"] = sum(powers.values())
    entries = by_name(found)
    for name, power in powers.items():
        assert entries[name]["level_db"] == pytest.approx(-db(power))
        assert entries[name]["percent"] == pytest.approx(100 * power / 10**-1.5)
    assert entries["D"]["level_db"] is None
    assert [entry["verdict"] for entry in entries.values()] == ["fail", *["pass"] * 4]
    assert found["verdict"] == "fail"


def test_a_network_typed_in_several_ways_is_one_entry(table):
    names = ["Télé 1", "TE\u0301LE\u0301 1", "Télé1.", "Ｔélé 1", "3.0 E", "30 E"]
    found = check("s735 --cn-db 10", table("network,ci_db", *(f"{name},30" for name in names)))
    assert [entry["level_db"] for entry in found["entries"]] == pytest.approx([30 - db(4), 30, 30])


def test_s483_gives_no_verdict_without_the_noise():
    found = check("s483 --ci-db 25 --deviation-mhz 12")
    assert found["verdict"] is None
    assert "--cn-db" in found["warnings"][0]


def shares_of_total(noise, *percents):
    """The wanted C/N and the C/I of entries that are the given shares of a total noise of 0.1."""
    rest = 100 if noise == "cn_total_db" else 100 - sum(percents)
    return {noise: -db(rest / 1000)}, [-db(percent / 1000) for percent in percents]


@pytest.mark.parametrize("noise", ["cn_db", "cn_total_db"])
@pytest.mark.parametrize(
    ("agreed", "counted", "verdicts"),
    [(True, 19, [None, "pass", "fail", "pass"]), (False, 28, ["fail", "pass", "fail", "fail"])],
)
def test_s735_shares_include_the_interference(noise, agreed, counted, verdicts):
    wanted, ratios = shares_of_total(noise, 15, 6, 7)
    found = check_s735(
        [
            Interferer(name=str(at), ci_db=ci_db, agreed=agreed and at == 0)
            for at, ci_db in enumerate(ratios)
        ],
        **wanted,
    )
    assert [entry.percent for entry in found.entries] == pytest.approx([15, 6, 7])
    assert found.figures["raw_percent"] == pytest.approx(28)
    assert found.figures["counted_percent"] == pytest.approx(counted)
    assert [entry.verdict for entry in [*found.entries, found.aggregates[0]]] == verdicts


def test_s735_margin_is_the_rise_that_reaches_the_limit():
    def first(ci_db):
        others = [Interferer(name="b", ci_db=22), Interferer(name="c", ci_db=25)]
        return check_s735([Interferer(name="a", ci_db=ci_db), *others], cn_db=10).entries[0]

    assert first(30 - first(30).margin_db).percent == pytest.approx(6)


def test_f1331_judges_interference_and_noise(table):
    path = table("ci_db,si_db,offset_mhz,width_mhz", "46,,10,4", ",75,,", "20,,10.1,")
    found = by_name(
        check(
            "f1331 --length-km 400 --deviation-mhz 10 --b-factor flat --bandwidth-mhz 20 "
            "--sn-db 62.5 --short-term-si-db 44",
            path,
        )
    )
    power = 10**-7.2 / 2 + 10**-7.5
    assert found["aggregate, long-term"]["margin_db"] == pytest.approx(-db(power) - 67 - db(3))
    assert found["with noise, long-term"]["level_db"] == pytest.approx(-db(power + 10**-6.25))
    assert found["aggregate, short-term"]["margin_db"] == -1


def test_f1331_weights_by_offset():
    words = f"f1331 --length-km 400 {VIDEO} --lines 625 --ci-db 45 --offset-mhz"
    assert (check(words, 2)["verdict"], check(words, 8)["verdict"]) == ("fail", "pass")


def test_f1331_prints_the_limit_that_its_verdict_uses():
    words = f"f1331 --length-km 400 {VIDEO} --lines 625 --bandwidth-mhz 20 --width-mhz 20 --ci-db"
    found = check(words, 46)
    assert found["long_term_noise_like_ci_db"] == pytest.approx(50.78, abs=0.005)
    limit_db = found["long_term_full_band_ci_db"]
    assert found["entries"][0]["margin_db"] == pytest.approx(46 - limit_db)
    assert [check(words, limit_db + x)["verdict"] for x in (0.01, -0.01)] == ["pass", "fail"]
    (warning,) = found["warnings"]
    assert all(x in warning for x in ("50.78", f"{limit_db:.2f}", "--noise-formula fm-theory"))

    by_theory = check(words, 46, "--noise-formula", "fm-theory")
    assert by_theory["long_term_noise_like_ci_db"] == pytest.approx(limit_db, abs=0.1)
    assert not by_theory["warnings"]
    assert "to see both" in check(words.replace("--bandwidth-mhz 20", ""), 46)["warnings"][0]


def test_s735_says_when_the_allowance_decides():
    words = "s735 --cn-total-db 10 --ci-db 20 --bandwidth-mhz"  # 10 % of the noise
    found = check(words, 2)
    assert (found["verdict"], found["verdict_without_allowance"]) == ("pass", "fail")
    (warning,) = found["warnings"]
    assert all(x in warning for x in ("20 points", "6 %", "is fail", "--no-narrow-allowance"))
    assert check(words, 2, "--no-narrow-allowance")["verdict"] == "fail"
    assert "also pass" in check(words, 2, "--single-entry-percent", 30)["warnings"][0]
    assert "allowance of 10 points" in check("s735 --bandwidth-mhz 7.5")["warnings"][0]


@pytest.mark.parametrize(
    "rest",
    ["12.5", "2 --no-narrow-allowance", "2 --single-entry-percent 8 --aggregate-percent 30"],
)
def test_s735_is_silent_when_no_allowance_is_granted(rest):
    found = check(f"s735 --cn-total-db 10 --ci-db 20 --bandwidth-mhz {rest}")
    assert not found["warnings"]
    assert "verdict_without_allowance" not in found


@pytest.mark.parametrize(("percent", "printed_db"), [(10, 22), (15, 20.2), (20, 19)])
def test_s483_shows_table_1_beside_its_own_limit(percent, printed_db):
    words = f"s483 --sn-db 44 --deviation-mhz 12 --aggregate-percent {percent}"
    found = check(words)
    assert found["aggregate_db"] == pytest.approx(12 + db(100 / percent - 1))
    assert round(found["aggregate_by_table_1_db"], 1) == printed_db
    assert "--cn-total-db 12.00" in found["warnings"][1]
    followed = check(words, "--cn-total-db", 12)
    assert followed["aggregate_db"] == found["aggregate_by_table_1_db"]
    assert not followed["warnings"]


def test_s483_says_when_table_1_would_change_the_verdict():
    found = check("s483 --sn-db 44 --deviation-mhz 12 --ci-db 24.1")
    assert (found["verdict"], found["verdict_by_table_1"]) == ("pass", "fail")
    assert "verdict is fail" in found["warnings"][1]


def test_service_multiplies_the_locations_served(table):
    one_sigma_db = 8 * math.sqrt(2)
    path = table(
        "field_dbuv_m,discrimination_db,ci_db,protection_db",
        "30,5,,",
        f",,{28 + one_sigma_db},28",
    )
    found = check(f"{AREA} --wanted-dbuv-m 70 --noise-locations-percent 60", path)
    assert [entry["percent"] for entry in found["entries"]] == pytest.approx([50, 84.1345])
    assert found["served_percent"] == pytest.approx(60 * 0.5 * 0.841345)
    assert found["verdict"] == "fail"
    assert any("only rough" in warning for warning in found["warnings"])


def test_service_margin_is_the_rise_that_reaches_the_target():
    def area(rise_db):
        sources = [Interferer(ci_db=ci_db - rise_db) for ci_db in (62, 70)]
        return check_service(sources, protection_db=45, locations_percent=70, sigma_location_db=8)

    assert area(area(0).aggregates[0].margin_db).figures["served_percent"] == pytest.approx(70)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("s483 --sn-db 30 --ci-db 25 --deviation-mhz 12", "S/N is 30.0 dB, outside"),
        ("s483 --sn-db 45 --ci-db 5 --deviation-mhz 9.5", "C/I is 5.0 dB, outside"),
        ("s483 --deviation-mhz 36", "deviation is 36.0 MHz, outside"),
        ("s483 --sn-db 42 --deviation-mhz 9.5", "C/N was taken as 12.0"),
        ("s483 --dth --deviation-mhz 20", "Table 2 has no 20"),
        ("s483 --dth --deviation-mhz 16 --sn-db 43", "does not assure grade 4"),
        ("s483 --cn-db 12 --off-axis-deg 3 --peak-gain-dbi 45", "--relative-db"),
        ("s735 --frequency-ghz 12", "Above 10 GHz"),
        ("s735 --cn-total-db 12 --ci-db 10", "exceeds the total noise"),
        ("s735 --cn-db 9 --ci-db 9 --offset-mhz 3950 --width-mhz 1 --bandwidth-mhz 36", "No int"),
        ("f1331 --length-km 3000", "longer than"),
        ("f1331 --length-km 50 --ci-db 3 --deviation-mhz 10 --b-factor flat", "extrapolation"),
        (f"{AREA} --time-percent 99 --sigma-time-db 3", "Gaussian"),
    ],
)
def test_doubtful_cases_are_flagged(words, message):
    assert message in " ".join(check(words)["warnings"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("s483 --sn-db nan", "--sn-db is nan"),
        ("s483 --ci-db inf", "--ci-db is inf"),
        ("s483 --cn-db 12 --cn-total-db 12", "--cn-db and --cn-total-db"),
        ("s483 --ci-db 25 --level-dbw -120", "both set the level"),
        ("s483 --ci-db 25 --sn-db 42", "needs --deviation-mhz"),
        ("s483 --ci-db 25 --relative-db 3", "without --off-axis-deg"),
        ("s483 --off-axis-deg 0.5 --peak-gain-dbi 45", "--off-axis-deg is 0.5"),
        ("s483 --off-axis-deg 1 --peak-gain-dbi 30", "above --peak-gain-dbi"),
        ("s483 --dth --deviation-mhz 16 --aggregate-percent 10", "--aggregate-percent has no use"),
        ("s483 --grade 4.9 --deviation-mhz 16 --sn-db 45", "needs --sn-db above"),
        ("s483 --single-entry-percent 20", "one entry may not"),
        ("s483 --carrier-dbw -100", "--carrier-dbw has no use"),
        ("s483 --plot masks.png", "needs --deviation-mhz"),
        ("s735 --frequency-ghz 15", "only below 15 GHz"),
        ("s735 --ci-db 20", "needs --cn-db"),
        ("s735 --cn-db 10 --ci-db 20 --offset-mhz 5", "needs --width-mhz"),
        ("s735 table.csv --ci-db 20", "make it a column"),
        ("f1331 --length-km -1", "--length-km is -1"),
        ("f1331 --si-db 70", "needs --length-km"),
        ("f1331 --deviation-mhz 10", "needs --top-frequency-mhz"),
        ("f1331 --lines 405", "--lines is 405"),
        ("f1331 --bandwidth-mhz 20", "--bandwidth-mhz has no use"),
        ("f1331 --length-km 400 --si-db 70 --offset-mhz 3 --width-mhz 1", "already weighted"),
        ("f1331 --length-km 400 --si-db 70 --offset-mhz 3", "already weighted"),
        ("f1331 --length-km 400 --si-db 70 --short-term-si-db 71", "better than the steady"),
        ("service --protection-db 45 --locations-percent 90", "needs --sigma-location-db"),
        (f"{AREA} --sigma-time-db 3", "needs --time-percent"),
        (f"{AREA} --service-grade edge --time-percent 95", "set the same thing"),
    ],
)
def test_bad_flags_are_named(words, message):
    with pytest.raises(InputError, match=message):
        invoke(words)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["name,ci_db"], "lists no interferer"),
        (["name,offset_mhz", "a,3"], "no column of levels"),
        (["name,ci_db", "a,20", "b,"], "line 3: the interferer has no level"),
        (["name,ci_db", "a,20", "Total,20"], "line 3: 'Total' looks like a sum"),
        (["name,ci_db,agreed", "a,20,maybe"], "line 2: column agreed"),
        (["network,ci_db,agreed", "a,20,yes", "A,20,no"], "line 3: column agreed is both"),
        (["name,ci_db,protection_db", "a,20,45"], "line 2: column protection_db has no use"),
        (["name,level_dbw", "a,-120"], "line 2: a level in dBW needs --carrier-dbw"),
    ],
)
def test_bad_tables_are_located(table, lines, message):
    with pytest.raises(InputError, match=message):
        invoke("s735 --cn-db 10", table(*lines))


def test_a_table_as_a_spreadsheet_saves_it(table):
    path = table(
        "Neighbours;;;;",
        "Carrier;Network;Level (dBm);Frequency offset [kHz];Owner",
        "Télé;Ouest;-90,5;2500;x",
        encoding="utf-16",
    )
    (found,), warnings = read_interferers(path)
    assert (found.name, found.level_dbw, found.offset_mhz) == ("Télé", -120.5, 2.5)
    assert "not used: Owner" in warnings[0]


UNITS = ("_db", "_dbi", "_dbw", "_dbuv_m", "_deg", "_km", "hz", "_percent")
EXTREMES = st.sampled_from(["nan", "inf", "-1e300", "1e300", "1e-300", "0", "-100", "200", "5000"])


@settings(derandomize=True, deadline=None, max_examples=150)
@given(data=st.data(), name=st.sampled_from(CHECKS), with_table=st.booleans())
def test_any_number_gives_strict_json_or_a_message(data, name, with_table):
    options = get_command(app).commands["check"].commands[name].params
    flags = [option.opts[0] for option in options if option.name.endswith(UNITS)]
    changes = data.draw(st.dictionaries(st.sampled_from(flags), EXTREMES, min_size=1, max_size=2))
    words = example(name)[1:]
    if not with_table:
        words[1] = "--ci-db=25"
    try:
        found = check("", *words, *(f"{flag}={value}" for flag, value in changes.items()))
    except InputError as error:
        assert "`" not in str(error)
    else:
        assert not {"nan", "inf"} & set(changes.values())
        assert found["verdict"] in ("pass", "fail")


@pytest.mark.parametrize("name", CHECKS)
def test_each_example_prints_and_plots(name, tmp_path):
    result = invoke("", *example(name)[1:], "--plot", tmp_path / "plot.svg")
    assert "aggregate" in result.stdout
    assert "verdict: " in result.stdout
    assert "<svg" in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_a_failed_check_exits_0_and_bad_input_2(tmp_path):
    assert cli("check", "s735", "--cn-db", 10, "--ci-db", 10).returncode == 0
    assert cli("check", "s735", "--frequency-ghz", 20).returncode == 2
    assert cli("check", "s735", tmp_path / "absent.csv").returncode == 2


@pytest.mark.parametrize(
    ("commands", "also_absent"),
    [
        ([["--help"], ["check", "s483", "--help"], ["b-factor", "--help"]], {"numpy"}),
        ([*map(example, CHECKS), ["b-factor", "--deviation-mhz=10", "--lines=625"]], set()),
    ],
)
def test_nothing_heavy_is_loaded(commands, also_absent):
    script = (
        "import sys; from skyhop.sim.cli import app\n"
        f"for words in {commands!r}: app(words, standalone_mode=False)\n"
        "print(*sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    loaded = set(done.stdout.splitlines()[-1].decode().split())
    assert "skyhop.sim.cli" in loaded
    assert not loaded & {"numba", "pandas", "matplotlib", "scipy", *also_absent}
