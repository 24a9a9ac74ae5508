-- List prices of 15 October 2026 for the models that are chosen by default. Where one varies, the higher, so
-- that a limit on spending holds. Open models are left out: the same name costs nothing on one's own machine.
insert into model_prices (model, input, output, cache_read, cache_write) values
  ('gpt-5.6-terra', 2, 12, 0.2, 2.5),
  ('claude-sonnet-5-5', 2, 10, 0.1, 2.5),
  ('gemini-3.8-flash', 1.5, 7.5, 0.15, 1.5),
  ('mistral-medium-latest', 1.5, 7.5, 0.15, 1.5),
  ('mistral-medium-3-5', 1.5, 7.5, 0.15, 1.5),
  ('deepseek-flash', 0.3, 1.2, 0.006, 0.3)
on conflict (model) do nothing;
