// The booking form, with what the guest typed and what is wrong with it.
import type { FastifySchemaValidationError as Mistake } from 'fastify'

const LABELS = {
  guest: 'Name',
  phone: 'Phone',
  nights: 'Nights',
  'billing.street': 'Billing street',
  'billing.postcode': 'Billing postcode',
}

const escape = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)

/** The body has not passed validation, so any part of it may have any type. */
function valueAt(body: unknown, name: string): string {
  const value = name.split('.').reduce((holder, key) => (holder as Record<string, unknown> | undefined)?.[key], body)
  return ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : ''
}

function input(name: string, label: string, body: unknown, mistakes: Mistake[]): string {
  const mistake = mistakes.find(({ instancePath }) => instancePath === `/${name.replaceAll('.', '/')}`)
  const message = mistake ? `<strong role="alert">${label} ${escape(mistake.message ?? 'is not valid')}</strong>` : ''
  return `<p><label>${label} <input name="${name}" value="${escape(valueAt(body, name))}"></label> ${message}</p>`
}

/** The whole page. */
export function bookingPage(body?: unknown, mistakes: Mistake[] = []): string {
  const inputs = Object.entries(LABELS).map(([name, label]) => input(name, label, body, mistakes))
  const checked = valueAt(body, 'breakfast') === 'true' ? ' checked' : ''
  return `<!doctype html><html lang="en"><title>Book a stay</title>
<form method="post">${inputs.join('\n')}
<p><label>Breakfast <input type="checkbox" name="breakfast"${checked}></label></p>
<button>Book</button></form>
<p><a href="/stays?format=csv">Download all stays</a></p></html>`
}
