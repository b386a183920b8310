import pytest


@pytest.fixture
def peers(udfs, reference):
    """The folder of other software's results. Their input is the table `counts` of `udfs`."""
    folder = reference / "reference" / "peers"
    udfs.execute(
        """create table counts as select *, if(age < 110, 1, null) as age_width
        from read_csv(?, types = {deaths: double, exposure: double})""",
        [str(folder / "data" / "deaths_exposures.csv")],
    )
    return folder
