import pytest

import hfsbench as hb
from tests.report.stores import failed, results_of, shop, write_store


def test_runs_carry_tags_and_metrics_in_the_users_unit(tmp_path):
    shops = [shop("x", 100, time_scale=10, tags={"kind": "k", "status": "new"}), shop("y", 50)]
    runs = hb.Results(write_store(tmp_path, shops, {"a": [122, failed("timeout")]})).runs
    first = runs.iloc[0]
    assert (first["makespan"], first["lower_bound"], first["deviation"]) == (12.2, 10, 22)
    assert (first["kind"], first["status"], first["tag_status"]) == ("k", "ok", "new")
    assert (runs["status"][1], runs["optimal_ratio"][1]) == ("timeout", 0)


def test_whole_makespans_stay_whole_beside_a_failure(tmp_path):
    runs = results_of(tmp_path, {"a": [122, failed()]}).runs
    assert str(runs["makespan"][0]) == "122"


def test_a_schedule_is_the_best_seeds_unless_one_is_named(tmp_path):
    results = results_of(tmp_path, {"a": [[failed(log="Traceback"), 107, 103]]})
    assert hb.verify(results.instance("i1"), results.schedule("i1", "a")) == 103
    assert hb.verify(results.instance("i1"), results.schedule("i1", "a", seed=2)) == 107
    assert results.log("i1", "a") == "Traceback"
    with pytest.raises(hb.InputError, match="no schedule for i1: ValueError"):
        results.schedule("i1", "a", seed=1)
    with pytest.raises(hb.InputError, match="with seed 9"):
        results.log("i1", "a", seed=9)


def test_results_notice_that_their_folder_has_moved_on(tmp_path):
    before = results_of(tmp_path, {"a": [100]})
    results_of(tmp_path, {"a": [200]}, [200])
    with pytest.raises(hb.InputError, match="another experiment has run here"):
        before.instance("i1")


def test_a_notebook_gets_tables_with_names_escaped(tmp_path):
    html = results_of(tmp_path, {"<i>": [100], "b": [101]})._repr_html_()
    assert "<b>100</b>" in html
    assert "&lt;i&gt;" in html
    assert "<i>" not in html
