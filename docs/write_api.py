"""Write api.md from the docstrings: `python docs/write_api.py`."""

import dataclasses
import inspect
from importlib import import_module
from pathlib import Path

PAGE = Path(__file__).with_name("api.md")
PROBLEMS = ("timetable", "periodic", "rotation", "yard", "junction")
MODULES = ("railsat", *(f"railsat.{problem}" for problem in PROBLEMS), "optimizer")
INTERNAL = {"self", "searcher", "claims", "require_a_window", "sheet", "of", "count"}
OPENING = """# API reference

Every public name, from its docstring. `docs/write_api.py` writes this page. The source has the types,
and a result also has all the members of `railsat.Result`."""


def reference():
    parts = [OPENING]
    for module in map(import_module, MODULES):
        parts += [f"## `{module.__name__}`", module.__doc__.splitlines()[0]]
        things = {name: getattr(module, name) for name in module.__all__}
        functions = [_item(name, thing) for name, thing in things.items() if inspect.isfunction(thing)]
        classes = [_class(name, thing) for name, thing in things.items() if inspect.isclass(thing)]
        others = [
            f"`{name}`"
            for name, thing in things.items()
            if not (inspect.isfunction(thing) or inspect.isclass(thing) or inspect.ismodule(thing))
        ]
        parts += ["\n".join(functions), "\n".join(classes), f"Also {', '.join(others)}." if others else ""]
    return "\n\n".join(filter(None, parts)) + "\n"


def _item(name, thing, indent=""):
    arguments = _arguments(thing) if inspect.isfunction(thing) else ""
    return f"{indent}- `{name}{arguments}` {_words(thing)}".rstrip()


def _arguments(function):
    def plain(parameter):
        is_simple = parameter.default in (parameter.empty, None, ()) or type(parameter.default) in (
            int,
            str,
            bool,
        )
        return parameter.replace(annotation=parameter.empty, default=parameter.default if is_simple else ...)

    parameters = [
        plain(each) for name, each in inspect.signature(function).parameters.items() if name not in INTERNAL
    ]
    return str(inspect.Signature(parameters)).replace("Ellipsis", "…")


def _words(thing):
    """Python makes up a docstring for a record that has none."""
    words = " ".join((thing.__doc__ or "").split())
    return "" if inspect.isclass(thing) and words.startswith(f"{thing.__name__}(") else words


def _class(name, kind):
    common = import_module("railsat").Result
    inherited = (
        {*dir(common), *(f.name for f in dataclasses.fields(common))} if common in kind.__mro__[1:] else set()
    )
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    names = [*fields, *getattr(kind, "_fields", ()), *getattr(kind, "__members__", ())]
    names += sorted(getattr(kind, "__optional_keys__", ()))
    described = []
    for member, thing in inspect.getmembers_static(kind):
        function = (
            getattr(thing, "fget", None) or getattr(thing, "func", None) or getattr(thing, "__func__", thing)
        )
        if inspect.isfunction(function) and not member.startswith("_") and member not in inherited | INTERNAL:
            is_method = inspect.isfunction(thing) or isinstance(thing, classmethod)
            call = _arguments(getattr(kind, member)) if is_method else ""
            if function.__doc__:
                described.append(f"  - `{member}{call}` {_words(function)}")
            else:
                names.append(member + call)
    shown = [f"`{each}`" for each in names if not each.startswith("_") and each not in inherited]
    is_plain = not (fields or issubclass(kind, tuple | dict | str | BaseException))
    init = _arguments(kind.__init__) if is_plain and inspect.isfunction(vars(kind).get("__init__")) else ""
    heading = f"- class `{name}{init}` {_words(kind)}".rstrip()
    return "\n".join([heading, *([f"  - {', '.join(shown)}"] if shown else []), *described])


if __name__ == "__main__":
    PAGE.write_text(reference())
