// Has xmllint judge the messages of an imported service by the schemas of the WSDL that it came from.
import { spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { serviceOf } from '../../build/modules/schemas/contract/service/operation.js'
import { soapServiceOf } from '../../build/modules/plugins/soap/shapes.js'
import { plainSample } from './plain-samples.js'

/** Saves a WSDL's schemas as files, and gives the one that imports them all. */
function saveSchemas(wsdl, folder) {
  const text = readFileSync(wsdl, 'utf8').replace(/<!--.*?-->/gs, '')
  const around = [
    ...text.match(/<(\w+:)?definitions\s[^>]*>/)[0].matchAll(/\s(xmlns(?::[\w.-]+)?)\s*=\s*("[^"]*"|'[^']*')/g),
  ]
  const schemas = text.match(/<((?:\w+:)?schema)\b(?:[^>]*\/>|.*?<\/\1>)/gs) ?? []
  const targetOf = (schema) => schema.match(/^[^>]*targetNamespace="([^"]*)"/)?.[1]
  const fileOf = (namespace) => schemas.findIndex((schema) => targetOf(schema) === namespace)
  const imports = schemas.flatMap((schema, index) => {
    const start = schema.match(/^[^>]*/)[0]
    const inherited = around.filter(([, name]) => !new RegExp(`\\s${name}\\s*=`).test(start)).map(([whole]) => whole)
    const located = schema
      .replace(/^<[\w:]+/, (tag) => tag + inherited.join(''))
      .replace(/schemaLocation="([^":]*)"/g, (_, file) => `schemaLocation="${resolve(dirname(wsdl), file)}"`)
      .replace(/(<(?:\w+:)?import\s+namespace="([^"]*)")\s*(?=\/?>)/g, (tag, head, namespace) =>
        fileOf(namespace) < 0 ? tag : `${head} schemaLocation="${fileOf(namespace)}.xsd"`,
      )
    writeFileSync(join(folder, `${index}.xsd`), located)
    return targetOf(schema)
      ? `<import namespace="${targetOf(schema)}" schemaLocation="${index}.xsd"/>`
      : `<include schemaLocation="${index}.xsd"/>`
  })
  const all = join(folder, 'all.xsd')
  writeFileSync(all, `<schema xmlns="http://www.w3.org/2001/XMLSchema">${imports.join('')}</schema>`)
  return all
}

/** Every element of every operation, with optional members and without. An rpc wrapper is in no schema. */
export function sampleMessages(contract, depth = 4) {
  return soapServiceOf(serviceOf(contract), {}).operations.flatMap(
    ({ operation, style, request, response, faults, headers, replyHeaders }) => {
      const bodies =
        style === 'rpc'
          ? []
          : [request, ...(operation.definition.soap?.oneWay ? [] : [response])].flatMap(({ messages }) => messages)
      return [
        ...bodies,
        ...faults.map(({ message }) => message),
        ...headers.values(),
        ...replyHeaders.values(),
      ].flatMap((message) =>
        [0, depth].map((deepest) => ({
          name: `${operation.name} ${message.element.local} ${deepest}`,
          xml: message.write(plainSample(message.element.contract, { depth: deepest }), 'plain'),
        })),
      )
    },
  )
}

/** The messages that are not valid, each with what xmllint says. */
export function invalidAmong(messages, wsdl, folder) {
  const files = messages.map(({ xml }, index) => (writeFileSync(join(folder, `${index}.xml`), xml), `${index}.xml`))
  const { stderr } = spawnSync('xmllint', ['--noout', '--nonet', '--schema', saveSchemas(wsdl, folder), ...files], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  })
  const lines = stderr.split('\n')
  return messages.flatMap(({ name }, index) =>
    lines.includes(`${index}.xml validates`)
      ? []
      : `${name}: ${lines.find((line) => line.startsWith(`${index}.xml:`)) ?? lines.find((line) => /error/.test(line))}`,
  )
}
