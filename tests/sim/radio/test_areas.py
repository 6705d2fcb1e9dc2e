"""Margins, distances and grids, against geodesics worked out one by one."""

import math
import pickle

import numpy as np
import pytest
import shapely
from area_samples import COUNTRY, box
from pyproj import Geod

from skyhop.orbits.earth import zenith
from skyhop.sim import plane
from skyhop.sim.radio import geodesy, grids
from skyhop.sim.radio.area_grid import AreaGrid
from skyhop.sim.radio.areas import Area, Feature, around

WGS84 = Geod(ellps="WGS84")
# Each ring runs on past 180°, so that its edges can be followed without skyhop's help.
RINGS = {
    "a continent": [[-70, -30], [-75, 0], [-55, -8], [-35, 5], [-50, -35], [-70, -30]],
    "across 180°, far north": [[100, 50], [110, 78], [195, 70], [185, 60], [150, 62], [100, 50]],
    "round a pole": [[0, -70], [90, -80], [200, -66], [270, -86], [360, -70]],
    "beside a pole": [[0, 80], [0, 89.5], [85, 89.5], [170, 89.5], [170, 80], [85, 80], [0, 80]],
}


def area_of(*rings):
    return Area(tuple(Feature("A", plane.enclosed(np.array(each, float))) for each in rings))


def from_edge_km(ring, latitude_deg, longitude_deg):
    """By brute force: the nearest of many points, and then of finer ones around the best few."""
    line, found = shapely.LineString(ring), []

    def away_km(place, shares):
        east, north = shapely.get_coordinates(line.interpolate(shares, normalized=True)).T
        return WGS84.inv(0 * east + place[1], 0 * east + place[0], east, north)[2] / 1000

    coarse = np.linspace(0, 1, 1500)
    for place in zip(latitude_deg, longitude_deg, strict=True):
        best = coarse[np.argsort(away_km(place, coarse))[:6], None]
        found.append(away_km(place, (best + np.linspace(-1, 1, 200) / 2800).ravel() % 1).min())
    return np.array(found)


@pytest.mark.parametrize("name", RINGS)
@pytest.mark.parametrize("margin_km", [5, 300])
def test_a_margin_is_a_true_distance(name, margin_km):
    area = area_of(RINGS[name])
    inner = area.shrunk(margin_km)
    assert inner.shape.is_valid
    assert inner is area.shrunk(margin_km)
    middles = plane.edges(inner.shape, 0.2).mean(axis=1)
    # Those nearest 180° would show an edge that was made of the cut.
    chosen = [*np.linspace(0, len(middles) - 1, 14, dtype=int), *np.argsort(-middles[:, 0])[:3]]
    east, north = middles[chosen].T
    assert from_edge_km(RINGS[name], north, east) == pytest.approx(margin_km, rel=0.005)
    assert area.contains(north, east).all()


def test_each_feature_shrinks_by_itself_and_may_vanish():
    area = area_of(box(0, 0, 4, 4), box(4, 0, 8, 4), box(20, 0, 20.5, 0.5)).shrunk(50)
    assert area.contains(2, [3.5, 3.6, 4, 4.4, 4.5]).tolist() == [True, False, False, False, True]
    assert [each.shape.is_empty for each in area.features] == [False, False, True]
    assert not area.empty
    gone = area.shrunk(1e5)
    assert (gone.empty, gone.contains(2, 2), gone.distance_km(2, 2)) == (True, False, math.inf)
    assert len(AreaGrid(gone, (0, 0), 10).cells()[0]) == 0
    lake = Area((Feature("A", COUNTRY),)).shrunk(10)
    assert lake.contains([50.2, 50.45, 51], 11).tolist() == [True, False, True]


def test_only_a_cut_is_no_edge():
    assert not area_of(box(170, 0, 180, 10)).shrunk(50).contains(5, 179.9)
    assert area_of(box(170, 0, 190, 10)).shrunk(50).contains(5, [179.9, 180, -180, 180.1]).all()
    assert area_of(box(-180, -90, 180, 90)).shrunk(500).size_km2 == pytest.approx(510_065_622)
    band = area_of(box(-180, -60, 180, 60)).shrunk(5000)
    assert band.shape.bounds[3] == pytest.approx(WGS84.fwd(0, 60, 180, 5e6)[1], abs=0.1)


@pytest.mark.parametrize("name", RINGS)
def test_distances(name):
    area, rng = area_of(RINGS[name]), np.random.default_rng(1)
    north, east = geodesy.travel(
        RINGS[name][1][::-1], rng.uniform(0, 360, 16), np.geomspace(20, 9000, 16)
    )
    inside = area.contains(north, east)
    true_km = np.where(inside, 0, from_edge_km(RINGS[name], north, east))
    assert 0 < inside.sum() < 14
    assert area.distance_km(north, east) == pytest.approx(true_km, rel=1e-3)
    assert pickle.loads(pickle.dumps(area)).distance_km(north[-1], east[-1]) == pytest.approx(
        true_km[-1], rel=1e-3
    )


@pytest.mark.parametrize("place", [(45, 7), (89.9, 0), (-17, 180)])
@pytest.mark.parametrize("distance_km", [100, 6000])
def test_the_ground_around_a_place_is_a_disc(place, distance_km):
    disc = Area((Feature("", around([np.array([place], float)], distance_km)),))
    for share, inside in ((0.3, True), (0.995, True), (1.005, False)):
        ring = geodesy.travel(place, np.arange(0, 360, 7.0), share * distance_km)
        assert (disc.contains(*ring) == inside).all()


CENTRES = dict(zip(RINGS, [(-25, -54), (66, -179), (-90, 0), (40, -100)], strict=True))


@pytest.mark.parametrize("name", RINGS)
def test_a_grid_has_a_cell_for_each_cells_worth_of_ground(name):
    area, rng = area_of(RINGS[name]), np.random.default_rng(2)
    grid = AreaGrid(area, CENTRES[name], 60, 3)
    east, north = shapely.get_coordinates(shapely.LineString(RINGS[name]).segmentize(0.1)).T
    cells = abs(WGS84.polygon_area_perimeter(east, north)[0]) / 1e6 / (60**2 * math.sqrt(3) / 2)
    laid = [grid.cells(each) for each in rng.random((30, 3))]
    counts = np.array([np.bincount(block) for _, _, block in laid])
    error = counts.std() / math.sqrt(len(laid))
    assert counts.mean(axis=0) == pytest.approx([cells / 3] * 3, abs=4 * error)
    assert counts.sum(axis=1).max() <= grid.most_cells < 1.2 * cells
    ways = rng.normal(size=(3, 200))
    # A cap under a hemisphere that holds the outline holds the cells.
    rim = (zenith(*grid.outline()) @ ways).min(axis=0)
    assert (rim > 0).sum() > 20
    assert ((zenith(*laid[0][:2]) @ ways).min(axis=0) >= rim)[rim > 0].all()


@pytest.mark.parametrize("blocks", [1, 3, 4, 7])
def test_near_its_centre_a_grid_is_the_round_one(blocks):
    centre, placement = (50.3, 10.2), np.array([0.9, 0.2, 0.37])
    area = Area((Feature("A", COUNTRY),))
    for placed in (None, placement):
        north, east, block = grids.Grid(centre, 17, 350, blocks, grids.Exclusion((), 0)).cells(
            placed
        )
        kept = area.contains(north, east)
        theirs = np.column_stack([north, east, block])[kept]
        ours = np.column_stack(AreaGrid(area, centre, 17, blocks).cells(placed))
        apart = np.abs(theirs[:, None] - ours).max(axis=2)
        assert abs(len(ours) - len(theirs)) <= 1
        assert (apart.min(axis=1) > 0.002).sum() <= 1


def test_specks_far_apart_and_the_whole_earth_lose_no_cells():
    specks = area_of(box(0, 0, 0.1, 0.1), box(100, 40, 100.02, 41))
    placements = np.random.default_rng(3).random((60, 3))
    for area, spacing_km in (
        (specks, 4),
        (area_of(box(-180, -90, 180, 90)), 600),
    ):
        grid = AreaGrid(area, (0, 0), spacing_km)
        mean = np.mean([len(grid.cells(each)[0]) for each in placements])
        assert mean == pytest.approx(area.size_km2 / spacing_km**2 / 0.8660254, abs=1)
