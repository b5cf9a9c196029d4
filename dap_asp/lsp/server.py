"""`dap-asp lsp`: one handler for each message of the Language Server Protocol that it knows."""

import asyncio
import gc
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from lsprotocol import types
from pygls.capabilities import get_capability

from dap_asp.lsp.documents import Document, path_of
from dap_asp.lsp.features import completion, diagnostics, hovers, navigation, outline, renaming
from dap_asp.lsp.session import Session
from dap_asp.lsp.workspace import Workspace, range_of
from dap_asp.runtime.waking import keep_awake
from dap_asp.values.errors import DebuggerError
from dap_asp.values.limits import MEGABYTE

Handler = TypeVar("Handler", bound=Callable[..., Any])
_STACK_BYTES = 64 * MEGABYTE  # Terms can be deep, and some systems give threads half a megabyte.
_OBJECTS_BEFORE_A_COLLECTION = 100_000  # With the default, collecting garbage doubles the time of some keystrokes.
_SECTION = "dap-asp"
_HANDLERS: list[tuple[str, object, Callable[..., Any]]] = []


def serve(version: str) -> int:
    """Returns the exit status that the protocol asks for."""
    threading.stack_size(_STACK_BYTES)
    session = Session(version)
    for method, options, handler in _HANDLERS:
        session.feature(method, options)(handler)
    gc.freeze()
    gc.set_threshold(_OBJECTS_BEFORE_A_COLLECTION)
    session.start_io()
    return 0 if session.is_shut_down else 1


def _handles(method: str, options: object = None) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        _HANDLERS.append((method, options, handler))
        return handler

    return register


# The session and its settings


@_handles(types.INITIALIZE)
def _initialize(session: Session, params: types.InitializeParams) -> None:
    keep_awake(asyncio.get_running_loop())
    _take_folders(session)
    _configure(session, params.initialization_options)


@_handles(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
def _folders_changed(session: Session, params: types.DidChangeWorkspaceFoldersParams) -> None:
    _take_folders(session)
    session.check()


@_handles(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
def _settings_changed(session: Session, params: types.DidChangeConfigurationParams) -> None:
    if isinstance(params.settings, dict) and _SECTION in params.settings:
        _configure(session, params.settings[_SECTION])
        session.check()


def _take_folders(session: Session) -> None:
    uris = [folder.uri for folder in session.workspace.folders.values()] or [session.workspace.root_uri]
    folders = [path_of(uri) for uri in uris if uri]

    def take(workspace: Workspace) -> None:
        workspace.programs.folders = folders

    session.submit(take)


def _configure(session: Session, settings: object) -> None:
    def configure(workspace: Workspace) -> None:
        try:
            workspace.programs.configure(settings)
        except DebuggerError as error:
            workspace.tell(str(error))

    session.submit(configure)


@_handles(types.SHUTDOWN)
def _shut_down(session: Session, params: None) -> None:
    session.is_shut_down = True


# Texts


@_handles(types.TEXT_DOCUMENT_DID_OPEN)
def _opened(session: Session, params: types.DidOpenTextDocumentParams) -> None:
    session.documents[params.text_document.uri] = Document.opened(params.text_document)
    session.check(params.text_document.uri)


@_handles(types.TEXT_DOCUMENT_DID_CHANGE)
def _changed(session: Session, params: types.DidChangeTextDocumentParams) -> None:
    if document := session.documents.get(params.text_document.uri):
        session.documents[document.uri] = document.changed(params)
        session.check(document.uri)


@_handles(types.TEXT_DOCUMENT_DID_CLOSE)
def _closed(session: Session, params: types.DidCloseTextDocumentParams) -> None:
    session.documents.pop(params.text_document.uri, None)
    session.publish(params.text_document.uri, [])
    _files_changed(session, params)


@_handles(types.TEXT_DOCUMENT_DID_SAVE)
def _saved(session: Session, params: types.DidSaveTextDocumentParams) -> None:
    _files_changed(session, params)


@_handles(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def _files_changed(session: Session, params: object) -> None:
    session.submit(Workspace.forget_findings)
    session.check()


# Requests


@_handles(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix]))
async def _code_actions(session: Session, params: types.CodeActionParams) -> list[types.CodeAction]:
    return await session.ask(params.text_document.uri, diagnostics.code_actions, params.range)


@_handles(types.TEXT_DOCUMENT_DEFINITION)
async def _definition(session: Session, params: types.DefinitionParams) -> list[types.Location]:
    return await session.ask(params.text_document.uri, navigation.definitions, params.position)


@_handles(types.TEXT_DOCUMENT_REFERENCES)
async def _references(session: Session, params: types.ReferenceParams) -> list[types.Location]:
    with_definitions = params.context.include_declaration
    return await session.ask(params.text_document.uri, navigation.references, params.position, with_definitions)


@_handles(types.TEXT_DOCUMENT_PREPARE_RENAME)
async def _prepare_rename(session: Session, params: types.PrepareRenameParams) -> types.Range:
    return range_of((await session.ask(params.text_document.uri, renaming.renameable, params.position)).place)


@_handles(types.TEXT_DOCUMENT_RENAME)
async def _rename(session: Session, params: types.RenameParams) -> types.WorkspaceEdit:
    return await session.ask(params.text_document.uri, renaming.rename, params.position, params.new_name)


@_handles(types.TEXT_DOCUMENT_HOVER)
async def _hover(session: Session, params: types.HoverParams) -> types.Hover | None:
    formats = get_capability(session.client_capabilities, "text_document.hover.content_format") or ()
    return await session.ask(params.text_document.uri, hovers.hover, params.position, "markdown" in formats)


@_handles(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["#"]))
async def _completion(session: Session, params: types.CompletionParams) -> types.CompletionList:
    snippets = get_capability(session.client_capabilities, "text_document.completion.completion_item.snippet_support")
    return await session.ask(params.text_document.uri, completion.completions, params.position, bool(snippets))


@_handles(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
async def _outline(
    session: Session, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    entries = await session.ask(params.text_document.uri, outline.outline)
    capability = "text_document.document_symbol.hierarchical_document_symbol_support"
    if get_capability(session.client_capabilities, capability):
        return entries
    return outline.flattened(params.text_document.uri, entries)
