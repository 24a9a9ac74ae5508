FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
COPY scripts scripts
RUN node scripts/install.js ci --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/bin bin
COPY --from=build /app/dist dist
COPY --from=build /app/migrations migrations
COPY --from=build /app/agents/prompts agents/prompts
COPY --from=build /app/graphs/eval/briefs.json graphs/eval/
RUN install -d -o node -g node /data
USER node
ENV NODE_ENV=production HOST=0.0.0.0 AIMEE_HOME=/data
VOLUME /data
EXPOSE 3000
ENTRYPOINT ["node", "bin/aimee.js"]
CMD ["start"]
