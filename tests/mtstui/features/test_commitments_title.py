from tests.mtstui.driver import NARROW, sitting


async def test_quoting_more_bonds_than_a_class_needs_counts_no_more_than_it_needs():
    async with sitting("market-maker", "ebm", NARROW) as user:
        await user.press("/", *"btp", "enter", "A", "enter")
        await user.wait(2)
        await user.press("6")
        assert sum("✓ counts" in row for row in user.rows) > 5
        assert "· 5 of 36 counting" in user.text
