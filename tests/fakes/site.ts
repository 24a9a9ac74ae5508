import { once } from "node:events";
import { createServer } from "node:http";
import PDFDocument from "pdfkit";

const page = (title: string, body: string) => `<!doctype html>
<html lang="en"><head><title>${title} | Café Lune</title>
<meta name="description" content="A small café by the river, with breakfast and lunch made from local produce."></head>
<body><nav><a href="/">Home</a> <a href="/login">Log in</a> <a href="/about">About</a> <a href="/menu">Menu</a> <a href="/contact">Contact</a></nav>
<main><h1>${title}</h1>${body}</main><footer>Call us on 01632 960123</footer></body></html>`;

const CAFE = {
  "/": page("Welcome", "<p>We bake every morning. Your table by the water is waiting.</p>"),
  "/about": page("About us", "<p>We opened in an old boathouse. Our flour comes from the mill upstream.</p>"),
  "/menu": page(
    "Menu",
    "<table><tr><td>Soup of the day</td><td>€6.50</td></tr><tr><td>Lemon tart</td><td>€4.20</td></tr></table>",
  ),
  "/contact": page("Contact", "<p>You will find us on Quay Lane.</p>"),
};

/** A website on loopback. A route is its body, or a function that answers the request itself. */
export async function startSite(routes = CAFE) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    const route = routes[request.url];
    if (typeof route === "function") route(response, request);
    else response.writeHead(route === undefined ? 404 : 200, { "content-type": "text/html" }).end(route);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  return {
    url: `http://127.0.0.1:${port}`,
    port,
    routes,
    requests,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

/** A route that answers with a PDF of these lines. */
export function pdfOf(...lines) {
  return (response) => {
    const pdf = new PDFDocument();
    pdf.pipe(response.writeHead(200, { "content-type": "application/pdf" }));
    for (const line of lines) pdf.text(line);
    pdf.end();
  };
}

export const jsonLd = (data) => `<script type="application/ld+json">${JSON.stringify(data)}</script>`;
