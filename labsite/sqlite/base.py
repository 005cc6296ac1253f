import time
from pathlib import Path
from typing import Any

from django.db import OperationalError
from django.db.backends.sqlite3 import base

from labsite.sqlite.turns import Queue, Signal

# SQLite's own waiting is a sleep and retry, under which one thread can starve for seconds.
_writing = Queue()
# A statement outside any transaction gives no signal, and asks again after 0.1 s at most.
_PAUSE_S = 0.11
_MOST_GIVING_WAY_S = 5


class DatabaseWrapper(base.DatabaseWrapper):
    holds_lock = False
    # Shared by all who write or wait to; and held by whoever is next, so that the last writer's process cannot pass.
    _wanting: Signal | None = None
    _next: Signal | None = None

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        if not self.is_in_memory_db():
            path = conn_params["database"]
            Path(path).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._wanting, self._next = Signal(f"{path}-wanting"), Signal(f"{path}-next")
        return super().get_new_connection(conn_params)

    def give_way(self) -> None:
        """Between the transactions of a long job: whoever waits to write, in any process, goes first."""
        time.sleep(_PAUSE_S)
        if self._wanting and not self.in_atomic_block:
            self._wanting.take(_MOST_GIVING_WAY_S)
            self._wanting.drop()

    def _start_transaction_under_autocommit(self) -> None:
        timeout_s = self.settings_dict["OPTIONS"].get("timeout", 30)
        try:
            if self._wanting:
                self._wanting.share()
            self.holds_lock = _writing.acquire(timeout_s)
            if not self.holds_lock:
                raise OperationalError("database is locked")
            if self._next:
                self._next.take(timeout_s)
            super()._start_transaction_under_autocommit()  # type: ignore[misc]
        except BaseException:
            self._release()
            raise
        finally:
            if self._next:
                self._next.drop()

    def _commit(self) -> None:
        # After a failed commit the transaction is still open, and the rollback that follows releases the lock.
        super()._commit()  # type: ignore[misc]
        self._release()

    def _rollback(self) -> None:
        try:
            super()._rollback()  # type: ignore[misc]
        finally:
            self._release()

    def _close(self) -> None:
        try:
            super()._close()  # type: ignore[misc]
        finally:
            self._release()
            for signal in filter(None, (self._wanting, self._next)):
                signal.close()
            self._wanting = self._next = None

    def _release(self) -> None:
        if self._wanting:
            self._wanting.drop()
        if self.holds_lock:
            self.holds_lock = False
            _writing.release()
