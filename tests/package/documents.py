"""Every C++ block in docs/ is an excerpt of an example that the tests run, and every link leads
to a file. docs/run checks the anchors. Every diagnostic is on its page."""

import re
import sys
from pathlib import Path

root = Path(__file__).resolve().parents[2]
problems = []


def squeezed(text):
    return "".join(text.split())


examples = [squeezed(path.read_text("utf-8")) for path in root.glob("examples/**/*.[ch]pp")]
plots = squeezed((root / "examples/plots/tutorial.py").read_text("utf-8"))
for page in [root / "README.md", *root.glob("docs/*.md")]:
    text = page.read_text("utf-8")
    blocks = re.findall(r"```cpp\n(.*?)```", text, re.S)
    for block in blocks[1:] if page.name == "README.md" else blocks:
        if not any(squeezed(block) in example for example in examples):
            problems.append(f"{page.name}: this block is in no example:\n{block}")
    for block in re.findall(r"```python\n(.*?)```", text, re.S) if page.stem == "tutorial" else []:
        if squeezed(block) not in plots:
            problems.append(f"{page.name}: this block is not in its script:\n{block}")
    prose = re.sub(r"```.*?```|`[^`]*`", "", text, flags=re.S)
    for link in re.findall(r"\]\(([^)#:]+)[)#]", prose):
        if not (page.parent / link).exists():
            problems.append(f"{page.name}: the link to {link} is broken")

listed = (root / "docs/diagnostics.md").read_text("utf-8")
library = root / "include/debye"
for header in [*library.glob("diagnostics/*.hpp"), library / "gas/diagnostics.hpp"]:
    public = re.sub(r"namespace (debye::)?detail \{.*?\}  // namespace (debye::)?detail", "",
                    header.read_text("utf-8"), flags=re.S)
    for name in re.findall(r"^\S[^(\n]* (\w+)\(const (?:Solver|Mesh)& \w+", public, re.M):
        if not re.search(f"`{name}[`(]", listed):
            problems.append(f"diagnostics.md lacks {name}")

sys.exit("\n".join(problems) or None)
