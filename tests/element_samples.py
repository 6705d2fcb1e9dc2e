"""A made-up satellite, in the forms that element sets are published in."""

from datetime import UTC, datetime

from skyhop.orbits.elements import ElementSet

DEMO = ElementSet(
    name="DEMO 1",
    number=90001,
    epoch=datetime(2026, 3, 1, 2, 57, 46, 665792, tzinfo=UTC),
    mean_motion_rev_day=12.62345678,
    eccentricity=0.0001234,
    inclination_deg=52.0,
    node_deg=120.5,
    perigee_deg=80.25,
    mean_anomaly_deg=279.875,
    bstar=-0.12345e-4,
)
RECORD = {
    "OBJECT_NAME": "DEMO 1",
    "EPOCH": "2026-03-01T02:57:46.665792",
    "MEAN_MOTION": "12.62345678",
    "ECCENTRICITY": ".0001234",
    "INCLINATION": "52.0000",
    "RA_OF_ASC_NODE": "120.5000",
    "ARG_OF_PERICENTER": "80.2500",
    "MEAN_ANOMALY": "279.8750",
    "NORAD_CAT_ID": "90001",
    "BSTAR": "-.12345E-4",
    "MEAN_MOTION_DOT": "-.9E-6",
}


def signed(line):
    """The line with its checksum."""
    return line + str(sum(int(c) if c.isdigit() else c == "-" for c in line) % 10)


def tle(name="DEMO 1", number="90001", epoch="26060.12345678", anomaly=279.875, kind="0"):
    first = f"1 {number:>5}U 26001A   {epoch} -.00000090  00000+0 -12345-4 {kind}  999"
    second = f"2 {number:>5}  52.0000 120.5000 0001234  80.2500 {anomaly:8.4f} 12.62345678 1234"
    return f"{name}\n{signed(first)}\n{signed(second)}\n"


def kvn(record=RECORD):
    return "CCSDS_OMM_VERS = 2.0\n" + "".join(f"{k} = {v}\n" for k, v in record.items())


def xml(*records):
    bodies = ("".join(f"<{k}>{v}</{k}>\n" for k, v in record.items()) for record in records)
    messages = "".join(f"<omm><body><segment>{body}</segment></body></omm>" for body in bodies)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<ndm xsi:undeclared="x">{messages}</ndm>'


def csv(record=RECORD):
    return f"{','.join(record)}\n{','.join(record.values())}\n"
