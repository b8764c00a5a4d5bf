"""Drives Sunlit through MiniZinc Python, and prints what came back."""

import asyncio
import sys
from datetime import timedelta

from minizinc import Instance, Model, Solver


async def stop_at_first_solution(instance: Instance) -> None:
    """Cancel a run that would never end, as a client does."""
    found = asyncio.Event()

    async def solve() -> None:
        async for result in instance.solutions(intermediate_solutions=True, processes=1):
            if result.solution is not None and not found.is_set():
                print("stopped after", len(result["m"]), "marks")
                found.set()

    task = asyncio.create_task(solve())
    task.add_done_callback(lambda _: found.set())
    await found.wait()
    task.cancel()
    await asyncio.wait([task])


def main() -> None:
    """Solve the three models that the arguments name."""
    permutations, knapsack, ruler = (Instance(Solver.lookup("sunlit"), Model(path)) for path in sys.argv[1:])
    result = permutations.solve(all_solutions=True, random_seed=3)
    print(result.status, len(result))
    result = knapsack.solve(processes=2, free_search=True)
    print(result.status, result.objective, round(result.statistics["objectiveBound"]))
    result = ruler.solve(time_limit=timedelta(seconds=5), processes=1, portfolio="gecode")
    print(result.status)
    asyncio.run(stop_at_first_solution(ruler))


main()
