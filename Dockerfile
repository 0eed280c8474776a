FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/MorseDaemon.Cli -c Release -o /app && cp packaging/docker-entrypoint /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN install -d -m 700 -o "$APP_UID" /state
USER $APP_UID
VOLUME /state
EXPOSE 50061
HEALTHCHECK --start-period=60s CMD ["/app/docker-entrypoint", "health"]
ENTRYPOINT ["/app/docker-entrypoint"]
