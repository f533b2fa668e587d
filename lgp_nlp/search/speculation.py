from contextlib import contextmanager
from itertools import count
from lgp_nlp.search.trial import tried
@contextmanager
def runner(world, jobs, monitor):
    numbers=count(1)
    def run(queue):
        monitor.begin(next(numbers))
        return tried(world, queue[0], monitor)
    yield run
