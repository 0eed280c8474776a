FROM node:22-slim AS page
WORKDIR /source
COPY . .
RUN npm ci --ignore-scripts --no-audit --no-fund && npm run page

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
COPY --from=page /source/clients/web/dist clients/web/dist
RUN dotnet publish src/MorseDaemon.Cli -c Release -o /app && cp packaging/docker-entrypoint /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN install -d -m 700 -o "$APP_UID" /state
USER $APP_UID
VOLUME /state
EXPOSE 50061
HEALTHCHECK --start-period=60s CMD ["/app/docker-entrypoint", "health"]
ENTRYPOINT ["/app/docker-entrypoint"]
