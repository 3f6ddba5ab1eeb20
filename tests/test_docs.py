import doctest
import re

from docs.generate import DOCS, pages
from flows.common.workspace import Workspace

README = DOCS.parent / "README.md"


def test_the_generated_pages_are_current(demo):
    for path, text in pages(Workspace(demo.root)).items():
        assert path.read_text(encoding="utf-8") == text, f"{path.name} is out of date: run `make docs`"


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    for page in [README, *DOCS.glob("*.md")]:
        for target, anchor in re.findall(r"]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name} links to {target}"
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
    listed = set(re.findall(r"docs/([\w-]+\.md)", README.read_text(encoding="utf-8")))
    assert listed == {page.name for page in DOCS.glob("*.md")}


def test_the_python_examples_give_what_the_page_shows(folder, demo):
    folder.write("statements/a.csv", "bank_id,period_end,total_assets,total_equity\nA,2020-12-31,100,8\n")
    result = doctest.testfile(
        str(DOCS / "python.md"), module_relative=False, globs={"folder": folder.root, "demo": demo.root}
    )
    assert result.attempted > 20
    assert result.failed == 0
