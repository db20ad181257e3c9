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
  const { summary, description, parameters, messages } = operation
  return markup`<section id="operation-${index + 1}"><h2>${heading(operation)}</h2>${paragraph(summary)}${paragraph(description)}
${parameters.length > 0 && markup`<h3>Parameters</h3><ul>${parameters.map(parameter)}</ul>`}
${messages.map((each) => message(each, folder))}</section>
`
}

/** `folder` is the address of the schema files. */
export function helpPage(title: string, operations: Operation[], folder: string): string {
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
<main>${operations.map((operation, index) => section(operation, index, folder))}</main>
</body>
</html>
`.text
}
