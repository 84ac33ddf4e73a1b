"""A family is one file and one line in a list."""

from ksubmod_cert.models.families import FAMILIES

FAMILY = '''
"""Each group pays for the elements that it likes, up to a quota."""

import numpy as np

from ksubmod_cert.interface import Function
from ksubmod_cert.models.schema import DataSettings
from ksubmod_cert.readers.matrices.cubes import Meaning


class Quota(Function):
    def __init__(self, likes, quota):
        super().__init__(*likes.shape[:2])
        self.likes, self.quota = likes, quota

    def evaluate(self, x):
        chosen = np.flatnonzero(x)
        return int(np.minimum(self.likes[chosen, x[chosen] - 1].sum(axis=0), self.quota).sum())


class Keys(DataSettings):
    quota: int = 1


def build(context):
    quota = context.settings.quota
    return context.of_matrices(Meaning("like", "group"), lambda c: Quota(c.dense(), quota), True)
'''


def test_a_family_in_one_file_is_checked_solved_run_and_audited(cli, tmp_path, monkeypatch):
    (tmp_path / "quota_family.py").write_text(FAMILY)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(FAMILIES, "quota", "quota_family")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "days").mkdir()
    for day in range(2):
        rows = f"element,label,group,value\na,red,g,2\nb,red,g,2\nb,blue,h,{1 + 2 * day}\n"
        (tmp_path / f"days/{day}.csv").write_text(rows)
    (tmp_path / "m.toml").write_text('family = "quota"\ndata = "days"\nquota = 2')
    assert cli("check", "m.toml", "--json").json["status"] == "proved"
    assert cli("solve", "m.toml", "--json").json["value"] == 7
    assert cli("run", "m.toml", "-o", "run", "--budget", 1).code == 0
    assert cli("audit", "run", "--model", "m.toml", "--budget", 1).code == 0
    assert cli("audit", "run", "--model", "m.toml", "--set", "quota=3").code == 3
    assert "did you mean 'quota'" in cli("show", "m.toml", "--set", "quote=3").err
