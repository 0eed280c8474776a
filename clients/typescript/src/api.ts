// What is the same in Node and in a browser.
export { Code, ConnectError } from "@connectrpc/connect";
export { bulk, checksum, float64s, uint32s, type MeshData } from "./arrays.js";
export { Client, type OpenOptions } from "./client.js";
export { EditRefused, type EditInit } from "./edits.js";
export { Mesh, type ReplaceOptions, type Revision } from "./mesh.js";
export { View } from "./view.js";
export { sleep, type Stop, type StopOptions } from "./stop.js";
export * from "./gen/morsedaemon/v1/daemon_service_pb.js";
export * from "./gen/morsedaemon/v1/document_service_pb.js";
export * from "./gen/morsedaemon/v1/edit_pb.js";
export * from "./gen/morsedaemon/v1/mesh_pb.js";
export * from "./gen/morsedaemon/v1/morse_pb.js";
export * from "./gen/morsedaemon/v1/query_service_pb.js";
export * from "./gen/morsedaemon/v1/report_pb.js";
export * from "./gen/morsedaemon/v1/view_service_pb.js";
