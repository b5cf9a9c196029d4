"""The requests behind "This Should Be True" and "These Should Not Be Together"."""

VOTE = "age(ada,18). age(bo,30).\nmay_vote(P) :- age(P,A), A > 18.\n#show may_vote/1.\n"


async def test_an_expectation_is_stated_shown_and_cleared(client, write):
    await client.launch(write(VOTE))
    await client.move("continue")
    await client.move("asp/expect", expect=["may_vote(ada)"])
    assert (await client.ask("asp/expectation"))["expect"] == ["may_vote(ada)"]
    await client.move("asp/expect", reject=["may_vote(bo)"])
    stated = await client.ask("asp/expectation")
    assert (stated["expect"], stated["reject"]) == (["may_vote(ada)"], ["may_vote(bo)"])
    await client.move("asp/expect", expect=[], reject=[], keepFile=False)
    stated = await client.ask("asp/expectation")
    assert (stated["expect"], stated["reject"]) == ([], [])
