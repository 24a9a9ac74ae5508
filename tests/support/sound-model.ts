import sharp from "sharp";
import { scripted } from "./model.ts";

const isNear = (pixel, colour) => colour.every((value, at) => Math.abs(pixel[at] - value) < 40);

/** What a model with eyes would say of the picture that the settings' test sends, if the request holds it. */
async function look({ body }) {
  const png = /iVBORw0KGgo[\w+/]+/.exec(JSON.stringify(body))?.[0];
  if (!png) return undefined;
  const { data, info } = await sharp(Buffer.from(png, "base64")).raw().toBuffer({ resolveWithObject: true });
  const at = (x, y) =>
    data.subarray((Math.floor(y * info.height) * info.width + Math.floor(x * info.width)) * info.channels);
  if (!isNear(at(0.5, 0.5), [122, 31, 196]) || !isNear(at(0.25, 0.25), [255, 230, 0])) return undefined;
  return { json: { description: "A violet triangle on a yellow ground.", alt: "A violet triangle." } };
}

/** As `scripted`, and it passes every check of `test_model_settings`, the picture included. */
export function soundModel(script = {}) {
  const describer = async (request) => (await look(request)) ?? script.describer?.(request);
  return scripted({ ...script, describer });
}
