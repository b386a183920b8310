"""The dbt project's shape, as dbt parses it."""

import inspect
from importlib.metadata import version

import pytest

from mortalis.build import patches
from mortalis.settings import SCHEMA
from mortalis.udfs.registry import option_defaults, registry
from warehouse.projects import parsed, places

LAYERS = ["staging", "harmonise", "core", "analysis", "meta", "bi"]


@pytest.fixture(scope="module")
def manifest(tmp_path_factory):
    return patches.unpacked(parsed(*places(tmp_path_factory.mktemp("parse"))))


@pytest.fixture(scope="module")
def models(manifest):
    return {key: node for key, node in manifest.nodes.items() if node.resource_type == "model"}


def test_no_model_refs_a_later_layer_and_only_staging_reads_sources(models):
    layer = {key: LAYERS.index(node.fqn[1]) for key, node in models.items()}
    edges = [(parent, key) for key, node in models.items() for parent in node.depends_on_nodes]
    assert [(a, b) for a, b in edges if layer.get(a, 0) > layer[b]] == []
    readers = {b for a, b in edges if a.startswith("source.") and layer[b]}
    assert readers == {"model.mortalis.warehouse_info"}


def test_all_that_the_docs_site_shows_is_described(manifest, models):
    macros = [macro for macro in manifest.macros.values() if macro.package_name == "mortalis"]
    columns = [column for source in manifest.sources.values() for column in source.columns.values()]
    assert [x.name for x in (*macros, *columns, *models.values()) if not x.description] == []
    assert manifest.exposures["exposure.mortalis.report"].depends_on.nodes


def test_every_setting_of_the_models_is_read_by_one(models):
    read = {tag.partition(":")[2] for node in models.values() for tag in node.tags}
    assert [name for name, s in SCHEMA.items() if s.read_by == "models" and name not in read] == []


def test_a_setting_and_the_option_that_it_feeds_have_one_default():
    pairs = [
        (function.name, option, default, SCHEMA[name].default)
        for function in registry().values()
        for option, default in option_defaults(function).items()
        for name in [next((n for n in (function.var_prefix + option, option) if n in SCHEMA), None)]
        if name and default is not None
    ]
    assert len(pairs) > 30
    assert [p for p in pairs if (list(p[2]) if isinstance(p[2], tuple) else p[2]) != p[3]] == []


def test_dbt_is_patched_only_during_a_build_at_the_tested_versions(monkeypatch):
    def methods():
        return [inspect.getattr_static(owner, name) for owner, name, _ in patches._patches()]

    original = methods()
    assert {name: version(name) for name in patches.TESTED} == patches.TESTED
    with pytest.raises(ZeroDivisionError), patches.applied():
        assert not set(methods()) & set(original)
        raise ZeroDivisionError
    assert methods() == original
    monkeypatch.setattr(patches, "is_tested", lambda: False)
    with patches.applied():
        assert methods() == original
