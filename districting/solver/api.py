from districting.solver.solving import optimise


def solve(problem, *, time_limit=None, gap=0.0, start=None, on_progress=None, should_stop=None, threads=2):
    return optimise(problem, time_limit=time_limit, gap=gap, start=start, on_progress=on_progress, should_stop=should_stop, threads=threads)


def warm_up():
    pass
