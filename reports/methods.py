"""The result of `methods`."""

from dataclasses import dataclass
from typing import Any

from optimizer.method import Method
from railway.words import counted
from reports.result import Result
from reports.terminal import MAX_WIDTH, table


@dataclass(frozen=True, kw_only=True)
class MethodList(Result):
    methods: tuple[Method, ...]

    def headline(self) -> str:
        return f"{counted(len(self.methods), 'method')}. Choose with --method NAME or --without NAME."

    def _verdict(self) -> str:
        return f"A relaxation can only refute, and a restriction only find. {self.headline()}"

    def _body(self) -> str:
        rows = [(method.name, str(method.kind), method.idea) for method in self.methods]
        return table(["Method", "Kind", "Idea"], rows, width=MAX_WIDTH)

    def _details(self) -> dict[str, Any]:
        methods = [{"name": each.name, "kind": str(each.kind), "idea": each.idea} for each in self.methods]
        return {"parameters": {}, "methods": methods}
