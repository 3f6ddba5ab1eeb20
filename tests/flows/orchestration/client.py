"""A plain client for the Prefect servers that the tests start."""

import httpx

from tests.processes import eventually


class PatientTransport(httpx.HTTPTransport):
    """Prefect answers 503 while its services write to SQLite, and its own client tries again too."""

    def handle_request(self, request):
        send = super().handle_request

        def answer():
            reply = send(request)
            if reply.status_code != httpx.codes.SERVICE_UNAVAILABLE:
                return reply
            reply.close()
            return None

        return eventually(answer)


def prefect_client(address):
    return httpx.Client(base_url=address, transport=PatientTransport(), trust_env=False, timeout=60)
