"""The cache of compiled kernels."""

import subprocess
import sys


def test_a_changed_part_in_another_file_is_compiled_anew(tmp_path):
    (tmp_path / "whole.py").write_text(
        "from districting.kernels import kernel\n"
        "from part import value\n"
        "@kernel\n"
        "def answer():\n"
        "    return value()\n"
        "print(answer(), len(answer.stats.cache_hits))\n"
    )

    def run_with(value):
        part = f"from districting.kernels import inner\n@inner\ndef value():\n    return {value}\n"
        (tmp_path / "part.py").write_text(part)
        command = [sys.executable, "-B", "-c", "import whole"]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    assert run_with(1) == ["1", "0"]
    assert run_with(1) == ["1", "1"]
    assert run_with(2) == ["2", "0"]
