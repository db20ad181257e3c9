// Imported from 'old' by fastify-formats. It is yours to edit.
import { Type, type Static } from '@sinclair/typebox'
import { wcf } from 'fastify-formats/client'
import { Annotated, DateTimeText, Enumeration, Int64, Nullable, defineService } from 'fastify-formats/schemas'

const HELP_DESK_NS = 'http://schemas.datacontract.org/2004/07/HelpDesk'
const TEMPURI_NS = 'http://tempuri.org/'

export const Priority = Enumeration({ Low: 0, High: 10 }, { title: 'Priority', xml: { namespace: HELP_DESK_NS } })
export type Priority = Static<typeof Priority>

/** A problem that a customer has reported. */
export const Ticket = Type.Object({
  Number: Int64({ default: '0' }),
  Subject: Nullable(Type.String(), { mustBeSent: true }),
  Priority: Annotated(Priority, { default: 'Low' }),
  Opened: DateTimeText({ default: '0001-01-01T00:00:00' }),
}, { title: 'Ticket', xml: { namespace: HELP_DESK_NS } })
export type Ticket = Static<typeof Ticket>

/** A contract for each service, to serve or to call. */
export const services = {
  ITickets: defineService({
    name: 'ITickets',
    namespace: TEMPURI_NS,
    operations: {
      /** Gives the ticket its number. */
      Open: {
        method: 'POST',
        uriTemplate: 'tickets',
        input: Type.Object({ ticket: Nullable(Ticket) }),
        output: Nullable(Ticket),
      },
      Search: {
        method: 'GET',
        uriTemplate: 'tickets?about={word}',
        formats: { default: 'json' },
        input: Type.Object({ word: Nullable(Type.String()) }),
        output: Nullable(Type.Array(Nullable(Ticket))),
      },
    },
  }),
}

/** The settings to register the suite with. */
export const settings = { ...wcf(), default: 'xml', automatic: false } as const

/** The options to register each service with, beside its handlers. */
export const hosts = { ITickets: { contract: services.ITickets, prefix: '/Tickets.svc' } } as const
