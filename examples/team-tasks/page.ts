import type { User } from './contracts.js'

const escaped = (text: string): string => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)

/** A plain HTML form. Each field is named by the path of its member; the second tag carries `#2`. */
export function newTaskPage(users: User[]): string {
  const options = users.map((user) => `<option value="${user.Id}">${escaped(user.Name)}</option>`)
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Team tasks</title>
<style>body { font: 1rem system-ui; max-width: 28rem; margin: 2rem auto; padding: 0 1rem } label { display: block; margin: 0.8rem 0 }</style>
<h1>New task</h1>
<form method="post" action="/tasks">
  <label>Title <input name="Task.Title" required></label>
  <label>First tag <input name="Task.Tags.Tag"></label>
  <label>Second tag <input name="Task.Tags.Tag#2"></label>
  <label>Assignee <select name="Task.AssigneeId"><option value="">Nobody</option>${options.join('')}</select></label>
  <label><input type="checkbox" name="Task.Done"> Done</label>
  <button>Create</button>
</form>
<p>All tasks as <a href="/tasks?format=json">JSON</a> or <a href="/tasks?format=xml">XML</a> · <a href="/help">Help</a></p>
</html>`
}
