"""An editor without a process: it calls the features on a workspace directly."""

from lsprotocol import types

from dap_asp.lsp.documents import Document, path_of
from dap_asp.lsp.workspace import Workspace

CURSOR = "‸"


class Editing:
    def __init__(self, folder):
        self.folder, self.messages = folder, []
        self.workspace = Workspace(lambda: None, self.messages.append)

    def open(self, text, name="program.lp"):
        """Returns the arguments of a feature, with the position that the text marks."""
        before = text.partition(CURSOR)[0].split("\n")
        item = types.TextDocumentItem((self.folder / name).as_uri(), "asp", 1, text.replace(CURSOR, ""))
        self.document = Document.opened(item)
        self.workspace.update([self.document])
        return self.workspace, self.document, types.Position(len(before) - 1, len(before[-1]))

    def applied(self, edit):
        """Returns the new text of each file. The texts have to be ASCII."""
        texts = {}
        for uri, edits in edit.changes.items():
            path = path_of(uri)
            lines = (self.document.file.text if uri == self.document.uri else path.read_text()).split("\n")
            for one in sorted(edits, key=lambda one: one.range.start, reverse=True):
                start, end = one.range.start, one.range.end
                changed = lines[start.line][: start.character] + one.new_text + lines[end.line][end.character :]
                lines[start.line : end.line + 1] = [changed]
            texts[path.name] = "\n".join(lines)
        return texts
