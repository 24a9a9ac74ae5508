/** Leaves the stored buttons as release 0.1.0 made them. */
export async function withoutStateTags({ sql }) {
  await sql`
    update outbox set buttons = (
      select jsonb_agg(button #- '{action,input,state_tag}' #- '{action,state_tag}') from jsonb_array_elements(buttons) as button)
    where buttons <> '[]'`;
}
