// The HTML of the help page.
import type { SoapEndpoint } from '../../core/routes.js'
import { markup, type Markup } from './html.js'
import type { Message, Operation, Parameter, Representation } from './operations.js'
import { STYLE } from './style.js'

const heading = ({ method, url }: Operation): Markup =>
  markup`<span class="method">${method}</span> <code>${url}</code>`
const paragraph = (text: string | undefined): Markup | false => !!text && markup`<p>${text}</p>`

function parameter({ name, place, type, required, description }: Parameter): Markup {
  const facts = [place, type, required ? 'required' : 'optional'].join(' · ')
  return markup`<li><code><b>${name}</b></code> <span class="soft">${facts}</span>${paragraph(description)}</li>`
}

function representation(
  { format, mediaTypes, sample, files }: Representation,
  isFirst: boolean,
  folder: string,
): Markup {
  const label = markup`<b>${format}</b> <span class="soft">${mediaTypes.join(', ')}</span>`
  if (sample === undefined && files.length === 0) return markup`<div class="way">${label}</div>`
  const links = files.map((file) => markup` <a href="${folder}/${file}">${file}</a>`)
  return markup`<details class="way"${isFirst && markup` open`}><summary>${label}</summary>
${sample !== undefined && markup`<pre>${sample}</pre>`}${files.length > 0 && markup`<p class="soft">Schema:${links}</p>`}</details>`
}

function message({ status, description, representations }: Message, folder: string): Markup {
  return markup`<h3>${status === undefined ? 'Request' : `Reply ${status}`}</h3>${paragraph(description)}
${representations.map((each, index) => representation(each, index === 0, folder))}`
}

function section(operation: Operation, index: number, folder: string): Markup {
  const { summary, description, parameters, messages, soap } = operation
  return markup`<section id="operation-${index + 1}"><h2>${heading(operation)}</h2>${paragraph(summary)}${paragraph(description)}
${soap && markup`<p class="soft">Also by SOAP, at <code>${soap.url}</code></p>`}
${parameters.length > 0 && markup`<h3>Parameters</h3><ul>${parameters.map(parameter)}</ul>`}
${messages.map((each) => message(each, folder))}</section>
`
}

function endpoint({ service, url }: SoapEndpoint, { addressOf }: Links): Markup {
  const address = addressOf(url)
  const wsdl = address === undefined ? markup`<code>${url}?wsdl</code>` : markup`<a href="${address}?wsdl">WSDL</a>`
  return markup`<li><span class="method">SOAP</span> <code>${url}</code> <span class="soft">${service}</span> ${wsdl}</li>`
}

/** Addresses, relative to the page. */
export interface Links {
  /** Of the schema files. */
  folder: string
  /** Of a route's URL, unless that has parameters which the page's own address does not fill. */
  addressOf: (url: string) => string | undefined
}

/** The whole page. */
export function helpPage(title: string, operations: Operation[], links: Links): string {
  const { folder } = links
  const endpoints = [...new Set(operations.flatMap(({ soap }) => soap ?? []))]
  const entry = (operation: Operation, index: number): Markup =>
    markup`<li><a href="#operation-${index + 1}">${heading(operation)}</a> <span class="soft">${operation.summary}</span></li>`
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${title}</h1>
<nav aria-label="Operations"><ul>${operations.map(entry)}</ul></nav>
${endpoints.length > 0 && markup`<nav aria-label="SOAP endpoints"><ul>${endpoints.map((each) => endpoint(each, links))}</ul></nav>`}
<main>${operations.map((operation, index) => section(operation, index, folder))}</main>
</body>
</html>
`.text
}
