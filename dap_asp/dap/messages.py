"""Outgoing messages, encoded but for their `seq`, which the front adds."""

import json
from typing import Any

from dap_asp.values.words import without_links

Body = dict[str, Any]
THREAD = 1

CAPABILITIES: Body = {
    **dict.fromkeys(
        [
            "supportsBreakpointLocationsRequest",
            "supportsCancelRequest",
            "supportsCompletionsRequest",
            "supportsConditionalBreakpoints",
            "supportsConfigurationDoneRequest",
            "supportsDataBreakpoints",
            "supportsDelayedStackTraceLoading",
            "supportsEvaluateForHovers",
            "supportsExceptionInfoRequest",
            "supportsFunctionBreakpoints",
            "supportsGotoTargetsRequest",
            "supportsHitConditionalBreakpoints",
            "supportsLogPoints",
            "supportsRestartFrame",
            "supportsRestartRequest",
            "supportsSetVariable",
            "supportsStepBack",
            "supportsStepInTargetsRequest",
        ],
        True,
    ),
    "completionTriggerCharacters": [" ", "("],
    "exceptionBreakpointFilters": [
        {
            "filter": "violation",
            "label": "Violated instance",
            "description": "Stop when an active instance can be neither applied nor made inactive.",
            "default": True,
        },
        {
            "filter": "unfounded",
            "label": "New unfounded set",
            "description": "Stop after a step that makes a set of atoms unfounded.",
            "default": False,
        },
    ],
}


def _encode(message: Body) -> bytes:
    return json.dumps(message, separators=(",", ":")).encode()


def numbered(message: bytes, seq: int) -> bytes:
    return b'{"seq":%d,%s' % (seq, message[1:])


def response(seq: int, command: str, body: Body | None) -> bytes:
    message = {"type": "response", "request_seq": seq, "command": command, "success": True}
    return _encode(message if body is None else {**message, "body": body})


def refusal(seq: int, command: str, text: str, show: bool = False, keyword: str = "") -> bytes:
    body = {"error": {"id": 1, "format": without_links(text) if show else text, "showUser": show}}
    return _encode(
        {
            "type": "response",
            "request_seq": seq,
            "command": command,
            "success": False,
            "message": keyword or text,
            "body": body,
        }
    )


def cancelled(seq: int, command: str) -> bytes:
    return refusal(seq, command, "The request was cancelled.", keyword="cancelled")


def not_stopped(seq: int, command: str) -> bytes:
    return refusal(seq, command, "The debugger is running. Pause it first.", keyword="notStopped")


def event(name: str, body: Body | None = None) -> bytes:
    return _encode({"type": "event", "event": name, "body": body or {}})


def output(text: str, category: str) -> bytes:
    return event("output", {"category": category, "output": text})
