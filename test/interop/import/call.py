"""Has zeep call a server by a WSDL. Usage: call.py <WSDL> <origin> <calls.json>

zeep reads each sample request into its own objects, writes them again, and reads the reply strictly.
"""
import json
import sys
from urllib.parse import urlparse

import zeep
from lxml import etree
from zeep.wsdl.bindings.soap import SoapBinding
from zeep.xsd import CompoundValue


class LocalTransport(zeep.Transport):
    """Loads only files and loopback, whatever a WSDL names."""

    def load(self, url):
        address = urlparse(url)
        if address.scheme not in ('', 'file') and address.hostname != '127.0.0.1':
            raise OSError(f'{url} is not local')
        return super().load(url)


def call(client, origin, service, path, operation, body):
    binding = next(
        each
        for each in client.wsdl.bindings.values()
        if isinstance(each, SoapBinding) and each.port_type.name.localname == service
    )
    message = binding.get(operation).input
    value = message._deserialize_body(etree.fromstring(f'<Body>{body}</Body>'))['body'] if body else None
    method = client.create_service(binding.name, origin + path)[operation]
    if isinstance(value, CompoundValue):
        return method(**{key: value[key] for key in value})
    return method() if value is None else method(value)


def main(wsdl, origin, calls):
    transport = LocalTransport(operation_timeout=20)
    transport.session.trust_env = False
    client = zeep.Client(wsdl, transport=transport, settings=zeep.Settings(forbid_entities=False))
    results = []
    with open(calls, encoding='utf8') as file:
        for each in json.load(file):
            try:
                outcome = {'result': zeep.helpers.serialize_object(call(client, origin, **each))}
            except Exception as error:
                outcome = {'error': f'{type(error).__name__}: {error}'}
            results.append({'operation': each['operation'], **outcome})
    print(json.dumps(results, default=str))


main(*sys.argv[1:])
