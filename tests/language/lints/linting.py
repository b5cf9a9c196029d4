from dap_asp.language.lints import findings_in
from dap_asp.language.lints.reviewing import review
from dap_asp.language.tolerant.programs import read_program
from dap_asp.values.findings import Severity
from dap_asp.values.options import Options


def options_for(text, **more):
    """The text is given as if through a pipe, so no file is needed."""
    return Options(["p.lp"], contents={"p.lp": text.encode()}, **more)


def reported(text, is_whole=True, **more):
    return review(options_for(text, **more), is_whole).findings


def analysis_of(text, **more):
    return read_program(options_for(text, **more)).analysis


def everything(text, **more):
    return findings_in(analysis_of(text, **more), list(Severity))


def fixed(text, finding, number=0):
    _, start, end, statement = finding.statement
    return text[:start] + finding.fixes[number].applied_to(statement) + text[end:]
