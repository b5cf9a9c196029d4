"""The arguments of each request, as pydantic validates them."""

from typing import Annotated, Any, Literal

from pydantic import Field, StrictBool, StrictInt, StrictStr, TypeAdapter, ValidationError
from typing_extensions import Required, TypedDict

from dap_asp.values.errors import DebuggerError

Count = Annotated[int, Field(strict=True, ge=0)]
Positive = Annotated[float, Field(gt=0)]


class Nothing(TypedDict):
    pass


class Initialize(TypedDict, total=False):
    linesStartAt1: bool
    columnsStartAt1: bool
    pathFormat: str
    supportsProgressReporting: bool
    supportsVariableType: bool
    supportsInvalidatedEvent: bool


class Launch(TypedDict, total=False):
    program: Required[str | list[str]]
    cwd: str
    consts: dict[str, StrictStr | StrictInt]
    parts: list[str]
    externals: dict[str, StrictBool | StrictStr | None]
    stopOnEntry: bool
    skipFacts: bool
    noDebug: bool
    expect: str | list[str]
    expectFile: str
    optimize: bool
    resume: str
    visualization: str
    allowScripts: StrictBool
    groundTimeout: Positive
    solveTimeout: Annotated[float, Field(ge=0)]
    repairTimeout: Annotated[float, Field(ge=0)]
    memoryLimit: Positive
    clingoArgs: list[StrictStr]
    horizon: Count
    solveCall: Count
    args: list[StrictStr]
    python: str
    theory: str
    dialect: str
    blame: str | list[str]
    reject: list[str] | str
    case: str
    reference: list[str]
    semantics: str
    maxint: Count
    plugins: list[StrictStr]


class Restart(TypedDict, total=False):
    arguments: Launch


class Cancel(TypedDict, total=False):
    requestId: int
    progressId: str


class Source(TypedDict, total=False):
    path: str
    sourceReference: int


class SourceText(TypedDict):
    sourceReference: int


class Conditional(TypedDict, total=False):
    condition: str | None
    hitCondition: str | None
    logMessage: str | None


class SourceBreakpoint(Conditional, total=False):
    line: Required[int]
    column: int | None


class SetBreakpoints(TypedDict, total=False):
    source: Required[Source]
    breakpoints: list[SourceBreakpoint]
    lines: list[int]


class FunctionBreakpoint(Conditional):
    name: str


class SetFunctionBreakpoints(TypedDict, total=False):
    breakpoints: list[FunctionBreakpoint]


class DataBreakpoint(Conditional):
    dataId: str


class SetDataBreakpoints(TypedDict, total=False):
    breakpoints: list[DataBreakpoint]


class Named(TypedDict):
    name: str


class FilterOption(TypedDict):
    filterId: str


class SetExceptionBreakpoints(TypedDict, total=False):
    filters: list[str]
    filterOptions: list[FilterOption]


class Position(TypedDict, total=False):
    source: Required[Source]
    line: Required[int]
    column: int
    endLine: int


class Target(TypedDict, total=False):
    targetId: int


class Frame(TypedDict, total=False):
    frameId: int


class StackTrace(TypedDict, total=False):
    startFrame: Count
    levels: Count


class Page(TypedDict, total=False):
    start: Count
    count: Count


class Variables(Page, total=False):
    variablesReference: Required[StrictInt]
    filter: Literal["indexed", "named"]


class SetVariable(TypedDict):
    variablesReference: StrictInt
    name: str
    value: str


class Evaluate(Frame, total=False):
    expression: Required[str]
    context: str
    source: dict[str, Any]
    line: int


class Completions(TypedDict, total=False):
    text: Required[str]
    column: Required[int]
    line: int


class FramePage(Page, Frame):
    pass


class Numbered(TypedDict):
    number: StrictInt


class Rules(FramePage, total=False):
    path: str
    line: int
    column: int
    endLine: int
    endColumn: int
    onlyActive: bool


class Instances(FramePage, total=False):
    rule: Required[StrictInt]
    filter: str


class Step(TypedDict, total=False):
    instance: Required[StrictInt]
    true: list[str]
    false: list[str]


class Assign(TypedDict):
    atom: str
    value: bool


class Jump(TypedDict, total=False):
    rules: Required[list[StrictInt]]
    filter: str
    instances: list[StrictInt]


class Goto(TypedDict):
    node: StrictInt


class Branch(Page, total=False):
    node: StrictInt


class Explain(Frame, total=False):
    question: Required[Literal["why", "whynot", "without", "conflict", "profile"]]
    atom: str
    rule: StrictInt
    filter: str


class Diagnosis(TypedDict, total=False):
    cancel: bool


class Expect(TypedDict, total=False):
    expect: list[str]
    reject: list[str]
    keepFile: bool


class Reference(TypedDict):
    reference: StrictInt


class File(TypedDict):
    path: str


ARGUMENTS: dict[str, type] = {
    "initialize": Initialize,
    "launch": Launch,
    "restart": Restart,
    "cancel": Cancel,
    "setBreakpoints": SetBreakpoints,
    "setFunctionBreakpoints": SetFunctionBreakpoints,
    "setDataBreakpoints": SetDataBreakpoints,
    "setExceptionBreakpoints": SetExceptionBreakpoints,
    "dataBreakpointInfo": Named,
    "source": SourceText,
    "stackTrace": StackTrace,
    "variables": Variables,
    "setVariable": SetVariable,
    "evaluate": Evaluate,
    "completions": Completions,
    "asp/rules": Rules,
    "asp/instances": Instances,
    "asp/set": Assign,
    "asp/jump": Jump,
    "asp/goto": Goto,
    "asp/tree": Branch,
    "asp/explain": Explain,
    "asp/expand": Reference,
    "asp/diagnosis": Diagnosis,
    "asp/expect": Expect,
    **dict.fromkeys(["asp/expectation", "asp/shown"], Nothing),
    **dict.fromkeys(["breakpointLocations", "gotoTargets", "asp/expressionAt"], Position),
    **dict.fromkeys(["stepIn", "goto"], Target),
    **dict.fromkeys(["scopes", "restartFrame", "stepInTargets", "asp/picture", "asp/arrow", "asp/glance"], Frame),
    "asp/assignment": FramePage,
    "asp/answer": Numbered,
    **dict.fromkeys(["asp/state", "asp/answers"], Page),
    **dict.fromkeys(["asp/step", "asp/pick"], Step),
    **dict.fromkeys(["asp/save", "asp/resume"], File),
    **dict.fromkeys(["configurationDone", "disconnect", "terminate", "pause", "threads", "exceptionInfo"], Nothing),
    **dict.fromkeys(["next", "stepOut", "continue", "stepBack", "reverseContinue", "asp/question"], Nothing),
}
_ADAPTERS: dict[type, TypeAdapter[dict[str, Any]]] = {}


def validated(command: str, arguments: object) -> dict[str, Any]:
    """Unknown arguments are dropped, and so are those that are null."""
    if (kind := ARGUMENTS.get(command)) is None:
        advice = " Use `launch`." if command == "attach" else ""
        raise DebuggerError(f"dap-asp does not know the request `{command}`.{advice}")
    if arguments is None or arguments == []:  # Lua and Emacs Lisp have one empty value for both lists and objects
        arguments = {}
    if not isinstance(arguments, dict):
        raise DebuggerError(f"The arguments of `{command}` have to be an object.")
    if kind is Nothing or (kind is Restart and not arguments.get("arguments")):
        return {}
    if kind not in _ADAPTERS:
        _ADAPTERS[kind] = TypeAdapter(kind)
    try:
        return _ADAPTERS[kind].validate_python({key: value for key, value in arguments.items() if value is not None})
    except ValidationError as failure:
        error = failure.errors()[0]
        name = ".".join(str(part) for part in error["loc"] if part not in ("str", "int", "bool", "list[str]"))
        cause = "is missing" if error["type"] == "missing" else f"is wrong: {error['msg'].lower()}"
        raise DebuggerError(f"The argument `{name}` of `{command}` {cause}.") from None
