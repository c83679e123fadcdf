FROM node:26-alpine AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY src src
COPY views views
RUN npm run build
# What is left is plain JavaScript, and runs on any processor.
RUN npm ci --ignore-scripts --omit=dev --omit=optional
# Types, maps, docs, tests, and the styles, fonts and other builds that Offprint never loads. Licences stay.
RUN cd node_modules && rm -rf @types tufte-css/et-book bintrees/test undici/docs temml/src temml/contrib \
  && find temml/dist -type f ! -name temml.mjs -exec rm {} + \
  && find . -type d \( -path '*/highlight.js/styles' -o -path '*/highlight.js/scss' \) -prune -exec rm -rf {} + \
  && find . -type f \( -name '*.ts' -o -name '*.[cm]ts' -o -name '*.map' -o -name '*.md' \) ! -iname 'licen[cs]e*' -exec rm {} + \
  && mkdir /cache

FROM node:26-alpine
ENV NODE_ENV=production HOST=0.0.0.0
WORKDIR /app
COPY package.json LICENSE ./
COPY public public
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
# For CACHE_DIR: a new volume that is mounted here takes this owner. Offprint writes nowhere else.
COPY --from=build --chown=node:node /cache /var/lib/offprint
USER node
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=5s --start-period=10s CMD ["node", "-e", "const { LISTEN_SOCKET: socketPath, PORT: port } = require('./dist/src/config/settings.js').parseConfig(process.env); http.get({ socketPath, host: '127.0.0.1', port, path: '/healthz' }, (answer) => process.exit(answer.statusCode === 200 ? 0 : 1))"]
ENTRYPOINT ["node", "dist/src/cli.js"]
CMD ["serve"]
