"""Every C++ block in docs/ is an excerpt of an example that the tests run, every link leads
somewhere, and the reference page has every public name."""

import re
import sys
from pathlib import Path

root = Path(__file__).resolve().parents[2]
problems = []


def squeezed(text):
    return "".join(text.split())


examples = [squeezed(path.read_text("utf-8")) for path in root.glob("examples/**/*.cpp")]
for page in [root / "README.md", *root.glob("docs/*.md")]:
    text = page.read_text("utf-8")
    blocks = re.findall(r"```cpp\n(.*?)```", text, re.S)
    for block in blocks[1:] if page.name == "README.md" else blocks:
        if not any(squeezed(block) in example for example in examples):
            problems.append(f"{page.name}: this block is in no example:\n{block}")
    prose = re.sub(r"```.*?```|`[^`]*`", "", text, flags=re.S)
    for link in re.findall(r"\]\(([^)#:]+)[)#]", prose):
        if not (page.parent / link).exists():
            problems.append(f"{page.name}: the link to {link} is broken")

reference = (root / "docs/reference.md").read_text("utf-8")
declaration = re.compile(
    r"^(?:struct|class|enum class|concept|using) (\w+)"
    r"|^(?!template|requires)[\w\[][^(=\n]* (\w+)\(",
    re.M)
for header in root.glob("include/debye/**/*.hpp"):
    public = re.sub(r"^namespace [\w:]*detail.*?^}  // namespace [\w:]*detail", "",
                    header.read_text("utf-8"), flags=re.S | re.M)
    for match in declaration.finditer(public):
        name = match.group(1) or match.group(2)
        if not re.search(rf"`[^`\n]*\b{name}\b", reference):
            problems.append(f"reference.md lacks {name}, of {header.name}")

sys.exit("\n".join(problems) or None)
