"""The library inside other people's programs."""

import subprocess
import sys
from textwrap import dedent

import pytest

from tests.support import MAPS

ALL_FOUR = f"""
import railsat
from railsat.timetable import Parameters

def work():
    asked = Parameters(slow=1, time_slot=60, time_wait=3, travel_duration=12)
    results = [
        railsat.timetable.minimize_window({str(MAPS / "cycle.txt")!r}, asked),
        railsat.yard.solve({str(MAPS / "yard")!r}),
        railsat.junction.solve({str(MAPS / "junction.toml")!r}),
        railsat.rotation.solve({str(MAPS / "shuttle.toml")!r}),
    ]
    print(*(result.status for result in results), results[0].value, flush=True)
"""
HOSTS = {
    "no main guard, and spawn as the start method": """
        import multiprocessing
        multiprocessing.set_start_method("spawn")
        work()
    """,
    "a daemonic process of a spawned pool": """
        if __name__ == "__main__":
            import multiprocessing
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                pool.apply(work)
    """,
    "a running event loop beside other threads, as in a notebook": """
        import asyncio
        async def cell():
            await asyncio.to_thread(int)
            work()
        asyncio.run(cell())
    """,
}


def run_script(tmp_path, text):
    (script := tmp_path / "script.py").write_text(text)
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=200, cwd=tmp_path)
    assert done.stderr == ""
    return done.stdout


@pytest.mark.parametrize("host", HOSTS)
def test_each_problem_is_solved_once(tmp_path, host):
    assert run_script(tmp_path, ALL_FOUR + dedent(HOSTS[host])) == "optimal optimal optimal optimal 12\n"


def test_a_model_and_its_plans_may_be_defined_in_a_thread_of_the_script(tmp_path):
    script = """
        import dataclasses, threading
        from optimizer import Exact, Goal, Limits, minimize

        @dataclasses.dataclass
        class Plan:
            cost: int

        def work():
            attempt = Exact("mine", lambda board: (board.found(Plan(4)), board.refute_rest()))
            outcome = minimize(Goal(range(9), lambda plan: plan.cost), [attempt], Limits().start())
            print(outcome.plan == Plan(4))

        threading.Thread(target=work).start()
    """
    assert run_script(tmp_path, dedent(script)) == "True\n"
