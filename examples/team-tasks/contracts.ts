import { Type, type Static } from '@sinclair/typebox'
import { Nullable } from 'fastify-formats/schemas'

// JSON and forms can carry control characters and XML cannot, so none may be stored.
const pattern = '^[^\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF]*$'

export const User = Type.Object({ Id: Type.Integer(), Name: Type.String() }, { title: 'User' })

const taskMembers = {
  Title: Type.String({ minLength: 1, maxLength: 200, pattern }),
  Tags: Type.Array(Type.String({ title: 'Tag', maxLength: 40, pattern }), { default: [] }),
  Done: Type.Boolean({ default: false }),
  AssigneeId: Nullable(Type.Integer(), { default: null }),
}

export const TaskInput = Type.Object(taskMembers, { title: 'Task' })
export const Task = Type.Object({ Id: Type.Integer(), ...taskMembers }, { title: 'Task' })
export const UserInput = Type.Object(
  { Name: Type.String({ minLength: 1, maxLength: 100, pattern }) },
  { title: 'User' },
)
export const ById = Type.Object({ id: Type.Integer() })

export type Task = Static<typeof Task>
export type User = Static<typeof User>
