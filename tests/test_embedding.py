"""The library inside other people's programs."""

import subprocess
import sys
from importlib.util import find_spec
from textwrap import dedent

import pytest

from tests.support import MAPS, railsat

EVERY_PROBLEM = f"""
import railsat
from railsat.timetable import Parameters

def work():
    asked = Parameters(slow=1, time_slot=60, time_wait=3, travel_duration=12)
    results = [
        railsat.timetable.minimize_window({str(MAPS / "cycle.txt")!r}, asked),
        railsat.yard.solve({str(MAPS / "yard")!r}),
        railsat.junction.solve({str(MAPS / "junction.toml")!r}),
        railsat.rotation.solve({str(MAPS / "shuttle.toml")!r}),
        railsat.periodic.repair({str(MAPS / "netzgrafik.json")!r}),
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
    assert (
        run_script(tmp_path, EVERY_PROBLEM + dedent(HOSTS[host]))
        == "optimal optimal optimal optimal optimal 12\n"
    )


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


SOLVERS = {
    "highspy": """
        import highspy
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.maximize(highs.addBinary() + highs.addBinary())
    """,
    "ortools": "from ortools.linear_solver import pywraplp",
}


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_host_has_used_a_solver_of_its_own(tmp_path, solver):
    if not find_spec(solver):
        pytest.skip(f"{solver} is not installed")
    ours = f"""
        import optimizer, railsat
        model = optimizer.Model("linear")
        print(model.maximize(model.integer(0, 9)).value)
        print(railsat.rotation.solve({str(MAPS / "shuttle.toml")!r}).status)
    """
    assert run_script(tmp_path, dedent(SOLVERS[solver]) + dedent(ours)) == "9\noptimal\n"


def crowd(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("raise SystemExit('the wrong module')")


@pytest.mark.parametrize(
    "name", ["optimizer.py", "reports/__init__.py", "encoding.py", "railway/__init__.py"]
)
def test_a_module_of_the_user_that_hides_ours_is_named(tmp_path, name):
    crowd(tmp_path, name)
    script = "try:\n import railsat\nexcept ImportError as error:\n print(error)"
    message = run_script(tmp_path, script)
    assert message.startswith(f"{tmp_path / name.partition('/')[0]} hides")
    assert "Rename it" in message


def test_a_plain_folder_of_reports_hides_nothing(tmp_path):
    crowd(tmp_path, "reports/may.py")
    assert run_script(tmp_path, "import railsat; print(railsat.Status.OPTIMAL)") == "optimal\n"


def test_the_command_does_not_mind_the_current_folder(tmp_path):
    crowd(tmp_path, "optimizer.py", "reports/__init__.py", "encoding.py", "railway.py", "click.py")
    done = railsat("junction", "solve", MAPS / "junction.toml", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")


def test_workers_do_not_mind_a_folder_that_became_current(tmp_path):
    crowd(tmp_path / "data", "optimizer.py", "encoding.py", "random.py")
    script = f"""
        import os, random, sys, threading, railsat
        sys.path.insert(0, "")
        os.chdir("data")
        work = lambda: print(railsat.junction.solve({str(MAPS / "junction.toml")!r}).status)
        threading.Thread(target=work).start()
    """
    assert run_script(tmp_path, dedent(script)) == "optimal\n"
