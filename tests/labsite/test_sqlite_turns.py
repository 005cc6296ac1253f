import time
from concurrent.futures import ThreadPoolExecutor, wait

from labsite.sqlite.turns import Queue, Signal


def test_threads_write_in_the_order_in_which_they_came():
    queue, served = Queue(), []

    def write(number):
        assert queue.acquire(60)
        served.append(number)
        queue.release()

    assert queue.acquire(0)
    assert not queue.acquire(0.01)
    with ThreadPoolExecutor(5) as pool:
        for number in range(5):
            pool.submit(write, number)
            while len(queue._waiting) < number + 2:
                time.sleep(0.001)
        queue.release()
        write("again")
    assert served == [0, 1, 2, 3, 4, "again"]


def test_a_long_job_waits_while_somebody_wants_to_write_but_not_for_ever(tmp_path):
    person, job = (Signal(str(tmp_path / "writers")) for _ in range(2))
    person.share()
    job.take(0.05)
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(job.take, 600)
        assert not wait([waiting], timeout=0.3).done
        person.drop()
        waiting.result(timeout=60)
    person.close()
    job.close()
