// Serves imported contracts with sample replies, and has zeep call them by the WSDL that they came from.
import Fastify from 'fastify'
import { codec } from 'fastify-formats'
import { jsonFormat } from 'fastify-formats/json'
import { contractOf } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import { soapServiceOf } from '../../../build/modules/plugins/soap/shapes.js'
import { serviceOf } from '../../../build/modules/schemas/contract/service/operation.js'
import { plainSample } from '../../support/plain-samples.js'
import { run, save } from '../tools.js'

const sampleReply = (schema, depth) =>
  schema && codec(jsonFormat, schema).decode(JSON.stringify(plainSample(contractOf(schema), { depth })))

/** What came of each call: its `operation`, and zeep's `result` or `error`. `choose` picks among a service's operations. */
export async function callWithZeep(services, wsdl, folder, { depth, choose = (operations) => operations }) {
  const app = Fastify()
  const calls = Object.values(services).flatMap((contract, index) => {
    const path = `/soap${index}`
    const handlers = Object.entries(contract.operations).map(([name, { output }]) => [
      name,
      async () => sampleReply(output, depth),
    ])
    app.register(service, { contract, soap: path, handlers: Object.fromEntries(handlers) })
    return choose(soapServiceOf(serviceOf(contract), {}).operations).map(({ operation, request }) => ({
      service: contract.name,
      path,
      operation: operation.name,
      body: request.messages.map((each) => each.write(plainSample(each.element.contract, { depth }), 'plain')).join(''),
    }))
  })
  try {
    const origin = await app.listen({ host: '127.0.0.1', port: 0 })
    const [file] = save(folder, { 'calls.json': JSON.stringify(calls) })
    const python = process.env.PYTHON ?? '/usr/bin/python3'
    return JSON.parse((await run(python, ['test/interop/import/call.py', wsdl, origin, file])).stdout)
  } finally {
    await app.close()
  }
}
