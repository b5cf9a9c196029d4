"""Conversations with the real process."""

import pytest

from benchmarks.language_client import LanguageClient, Refused
from dap_asp.lsp.files import LARGE

CAPABILITIES = {
    "general": {"positionEncodings": ["utf-8", "utf-16"]},
    "textDocument": {"hover": {"contentFormat": ["markdown"]}},
}


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    with LanguageClient(tmp_path_factory.getbasetemp(), capabilities=CAPABILITIES) as client:
        yield client


def codes(editor, uri):
    return [one["code"] for one in editor.diagnostics(uri)]


def configure(editor, *programs):
    editor.notify("workspace/didChangeConfiguration", settings={"dap-asp": {"programs": programs}})


def test_changes_and_places_count_utf16_units_and_only_real_line_ends(editor, tmp_path):
    assert editor.capabilities["positionEncoding"] == "utf-16"
    uri = (tmp_path / "ünï code#1.lp").as_uri()
    editor.open(uri, '% a\f b\u2028 c\r\na("😀"). p(1..2).\r\n')
    assert codes(editor, uri) == []
    editor.type(uri, 1, 11, "3", replaced=1)
    (found,) = editor.diagnostics(uri)
    assert (found["code"], found["severity"]) == ("empty-interval", 2)
    assert found["range"] == {"start": {"line": 1, "character": 11}, "end": {"line": 1, "character": 15}}
    actions = editor.ask(
        "textDocument/codeAction", textDocument={"uri": uri}, range=found["range"], context={"diagnostics": []}
    )
    assert [one["title"] for one in actions] == ["Swap `3` and `2`", "Ignore empty-interval in this statement"]


def test_a_text_without_a_file_is_checked(editor):
    editor.open("untitled:Untitled-1", 'p(X). q("\0\ud800é").')
    assert codes(editor, "untitled:Untitled-1") == ["unsafe-variable"]
    editor.close("untitled:Untitled-1")


def test_an_unsaved_change_reaches_the_file_that_includes_it(editor, write):
    main, data = write("", "main.lp"), write("link(1,2).", "data.lp")
    editor.open(main.as_uri(), '#include "data.lp".\nfrom(X) :- link(X,_).')
    assert codes(editor, main.as_uri()) == []
    editor.open(data.as_uri(), "road(1,2).")
    editor.wait_for_codes(main.as_uri(), ["undefined-predicate"])
    editor.close(data.as_uri())
    editor.wait_for_codes(main.as_uri(), [])
    data.write_text("street(1,2).")
    editor.notify("workspace/didChangeWatchedFiles", changes=[{"uri": data.as_uri(), "type": 2}])
    editor.wait_for_codes(main.as_uri(), ["undefined-predicate"])


def test_the_editor_names_the_files_and_the_constants_of_a_program(editor, write):
    encoding, data = write(text := "t(1..h). {at(N,T)} :- node(N), t(T).", "a/b/plan.lp"), write("node(1).", "d.lp")
    editor.open(uri := encoding.as_uri(), text)
    assert codes(editor, uri) == ["constant-without-value", "undefined-predicate"]
    configure(editor, {"program": [str(encoding), str(data)], "consts": {"h": 3}})
    editor.wait_for_codes(uri, [])
    assert [one["uri"] for one in editor.at("definition", uri, 0, 23)] == [data.as_uri()]
    configure(editor, {"program": 5})
    editor.at("hover", uri, 0, 0)
    assert editor.messages.pop().startswith("The setting programs.0.program")
    configure(editor)


def test_a_large_file_is_taken_into_account_once_it_is_read(editor, write):
    write("".join(f"edge({number},0).\n" for number in range(LARGE // 10)), "large.lp")
    uri = write("", "reader.lp").as_uri()
    editor.open(uri, '#include "large.lp".\nok :- edge(1,0), egde(2,0).')
    editor.wait_for_codes(uri, ["misspelt-predicate"])
    assert len(editor.at("definition", uri, 1, 7)) == 100
    assert len(editor.at("references", uri, 1, 7, context={"includeDeclaration": False})) == 1


def test_a_refusal_is_an_error_response_and_the_server_goes_on(editor, write):
    editor.open(uri := write("").as_uri(), "% *Bold* [a](command:x) <b>\na. b.")
    with pytest.raises(Refused, match="defines b/0 already"):
        editor.at("rename", uri, 1, 0, newName="b")
    with pytest.raises(Refused, match="has not opened"):
        editor.at("hover", "file:///closed.lp", 0, 0)
    assert r"\*Bold\* \[a\]\(command\:x\) \<b\>" in editor.at("hover", uri, 1, 0)["contents"]["value"]
    assert [one["name"] for one in editor.ask("textDocument/documentSymbol", textDocument={"uri": uri})] == [
        "a/0",
        "b/0",
    ]
    assert editor.messages == []


def test_it_ends_when_it_is_told_to(tmp_path):
    with LanguageClient(tmp_path) as client:
        client.ask("shutdown")
        client.notify("exit")
        assert client.process.wait() == 0
