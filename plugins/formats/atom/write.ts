// Feeds and entries by RFC 4287, and service documents by RFC 5023.
import { Fault, withPathStep } from '../../../schemas/values/fault.js'
import { isObject, type Members } from '../../../schemas/values/objects.js'
import { asObject } from '../../../schemas/values/walk/steps.js'
import { absolute, attribute, category, date, each, element, expanded, link, listOf } from './constructs.js'
import {
  contentType,
  isGiven,
  mediaRange,
  members,
  person,
  reference,
  text,
  type ConstructWriter,
} from './constructs.js'

const ATOM = 'http://www.w3.org/2005/Atom'
const APP = 'http://www.w3.org/2007/app'
// A relation's name stands for its IRI in the registry.
const ALTERNATE: unknown[] = ['alternate', 'http://www.iana.org/assignments/relation/alternate']
const REQUIRED = ['id', 'title', 'updated']

const COMMON = {
  id: element('id', absolute),
  title: text('title'),
  updated: element('updated', date),
  author: each(person('author')),
  contributors: each(person('contributor')),
  link,
  links: each(link),
  categories: each(category),
  rights: text('rights'),
}

const isElsewhere = (content: unknown): boolean => isObject(content) && 'src' in content
const SOURCE = { src: attribute('src', reference), type: attribute('type', contentType) }
const ENTRY = {
  ...COMMON,
  published: element('published', date),
  summary: text('summary'),
  content: (value: unknown) =>
    isElsewhere(value) ? `<content${members(value, SOURCE, ['src', 'type'])}/>` : text('content')(value),
}

function refuse(key: string, reason: string): never {
  throw withPathStep(new Fault('value', reason), key)
}

function checkedAlternates(value: Members): Members[] {
  const links = [...listOf(value.link), ...listOf(value.links)].map((each) => expanded(each, 'href'))
  const alternates = links.filter(({ rel }) => ALTERNATE.includes(rel ?? 'alternate'))
  const kinds = new Set(alternates.map(({ type, hreflang }) => JSON.stringify([type, hreflang]).toLowerCase()))
  if (kinds.size < alternates.length) refuse('links', 'must not have two alternates of one type and language')
  return alternates
}

function entry(given: unknown, hasFeedAuthor: boolean, attributes = ''): string {
  const value = asObject(given)
  const content = members(value, ENTRY, REQUIRED)
  if (!hasFeedAuthor && listOf(value.author).length === 0) refuse('author', 'is required where no feed has one')
  if (checkedAlternates(value).length === 0 && !isGiven(value.content))
    refuse('content', 'is required where there is no alternate link')
  if (isElsewhere(value.content) && !isGiven(value.summary))
    refuse('summary', 'is required where the content is elsewhere')
  return `<entry${attributes}>${content}</entry>`
}

/** An entry document. */
export const writeEntry: ConstructWriter = (value) => entry(value, false, ` xmlns="${ATOM}"`)

/** A feed document. */
export const writeFeed: ConstructWriter = (given) => {
  const value = asObject(given)
  const hasAuthor = listOf(value.author).length > 0
  const parts = {
    ...COMMON,
    subtitle: text('subtitle'),
    icon: element('icon', reference),
    logo: element('logo', reference),
    entries: each((item) => entry(item, hasAuthor)),
  }
  const content = members(value, parts, REQUIRED)
  checkedAlternates(value)
  return `<feed xmlns="${ATOM}">${content}</feed>`
}

const COLLECTION = {
  href: (value: unknown) => `${attribute('href', reference)(value)}>`,
  title: text('atom:title'),
  accept: (value: unknown) => each(element('accept', mediaRange))(value) || '<accept/>',
}
const WORKSPACE = {
  title: text('atom:title'),
  collections: each((value) => `<collection${members(value, COLLECTION, ['href', 'title'])}</collection>`),
}
const SERVICE = { workspaces: each((value) => `<workspace>${members(value, WORKSPACE, ['title'])}</workspace>`) }

/** A service document. */
export const writeService: ConstructWriter = (value) => {
  const content = members(value, SERVICE, ['workspaces']) || refuse('workspaces', 'must have at least one')
  return `<service xmlns="${APP}" xmlns:atom="${ATOM}">${content}</service>`
}
