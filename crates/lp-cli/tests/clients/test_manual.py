"""The Python examples of docs/clients.md run as written. Their own assertions judge them."""

import re
import subprocess
import sys
import unittest
from pathlib import Path

PAGE = Path(__file__).resolve().parents[4] / "docs" / "clients.md"


class ManualTest(unittest.TestCase):
    def test_examples(self) -> None:
        examples = re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)
        self.assertEqual(len(examples), 2)
        for example in examples:
            subprocess.run([sys.executable, "-c", example], check=True)
