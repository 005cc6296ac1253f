"""Django reads no more of a body than its Content-Length, so a chunked one would be empty."""

from collections.abc import Iterable
from io import BytesIO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from lab.middleware import MAX_STRANGER_BYTES, MAX_USER_BYTES


def with_length(application: WSGIApplication) -> WSGIApplication:
    def measure(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        is_chunked = environ["REQUEST_METHOD"] in ("POST", "PUT", "PATCH") and not environ.get("CONTENT_LENGTH")
        # Only a server that says so ends the stream with the body.
        if is_chunked and environ.get("wsgi.input_terminated"):
            body = BytesIO()
            while body.tell() <= MAX_STRANGER_BYTES and (chunk := environ["wsgi.input"].read(64 * 1024)):
                body.write(chunk)
            # Nobody is logged in yet, so the lower limit holds. Beyond it the body is cut, and must be refused.
            length = body.tell() if body.tell() <= MAX_STRANGER_BYTES else MAX_USER_BYTES + 1
            body.seek(0)
            environ |= {"wsgi.input": body, "CONTENT_LENGTH": str(length)}
        return application(environ, start_response)

    return measure
