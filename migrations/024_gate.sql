-- How the item stood when a person decided on the reply. Null for a rule's, which is decided again as it is sent.
alter table inbox_replies add seen text;
