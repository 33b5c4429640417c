from playwright.sync_api import expect

from tests.browser.lab import RFUNC, serving


def test_the_app_serves_the_explorer_without_code(browser, tmp_path):
    with serving([*RFUNC, "--app"], tmp_path) as address:
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.goto(address)
        expect(page.locator(".rfunc-readout")).to_contain_text("Degrees of freedom 9.01", timeout=90_000)
        page.get_by_role("button", name="Method 2").click()
        expect(page.locator(".rfunc-readout")).to_contain_text("Degrees of freedom 9.71")
        assert "import rfunc" not in page.locator("body").inner_text()
        page.close()
