import { create, type MessageInitShape } from "@bufbuild/protobuf";
import type { CallOptions } from "@connectrpc/connect";
import { fromChunks, split, type MeshData } from "./arrays.js";
import type { Edit } from "./gen/morsedaemon/v1/edit_pb.js";
import * as pb from "./gen/morsedaemon/v1/query_service_pb.js";
import type { Report } from "./gen/morsedaemon/v1/report_pb.js";
import { streamOf, type Link } from "./link.js";
import { gather, joined } from "./merge.js";
import { within, type Stop } from "./stop.js";

type Stamp = MessageInitShape<typeof pb.StampSchema>;

/** The queries of query_service.proto. Each fills in the document's name, and puts the responses together. */
export abstract class Queries {
  protected readonly lifetime = new AbortController();

  constructor(
    protected readonly link: Link,
    readonly name: string,
  ) {
    link.connection.share?.(this.lifetime.signal);
  }

  abstract get report(): Report;

  homology(
    request: MessageInitShape<typeof pb.GetHomologyRequestSchema> = {},
    stop?: Stop,
  ): Promise<pb.GetHomologyResponse> {
    return this.ask(this.link.queries.getHomology, request, stop);
  }

  pieces(request: MessageInitShape<typeof pb.GetPiecesRequestSchema> = {}, stop?: Stop): Promise<pb.GetPiecesResponse> {
    return this.ask(this.link.queries.getPieces, request, stop);
  }

  gradient(
    request: MessageInitShape<typeof pb.GetGradientRequestSchema> = {},
    stop?: Stop,
  ): Promise<pb.GetGradientResponse> {
    return this.ask(this.link.queries.getGradient, request, stop);
  }

  morseFunction(
    request: MessageInitShape<typeof pb.GetMorseFunctionRequestSchema> = {},
    stop?: Stop,
  ): Promise<pb.GetMorseFunctionResponse> {
    return this.ask(this.link.queries.getMorseFunction, request, stop);
  }

  morseComplex(
    request: MessageInitShape<typeof pb.GetMorseComplexRequestSchema> = {},
    stop?: Stop,
  ): Promise<pb.GetMorseComplexResponse> {
    return this.ask(this.link.queries.getMorseComplex, request, stop);
  }

  frame(request: MessageInitShape<typeof pb.GetFrameRequestSchema> = {}, stop?: Stop): Promise<pb.GetFrameResponse> {
    return this.ask(this.link.queries.getFrame, request, stop);
  }

  path(request: MessageInitShape<typeof pb.GetPathRequestSchema>, stop?: Stop): Promise<pb.GetPathResponse> {
    return this.ask(this.link.queries.getPath, request, stop);
  }

  loops(request: MessageInitShape<typeof pb.GetLoopsRequestSchema>, stop?: Stop): Promise<pb.GetLoopsResponse> {
    return this.ask(this.link.queries.getLoops, request, stop);
  }

  flippedFaces(
    request: MessageInitShape<typeof pb.GetFlippedFacesRequestSchema> = {},
    stop?: Stop,
  ): Promise<pb.GetFlippedFacesResponse> {
    return this.ask(this.link.queries.getFlippedFaces, request, stop);
  }

  fix(request: MessageInitShape<typeof pb.GetFixRequestSchema>, stop?: Stop): Promise<pb.GetFixResponse> {
    return this.ask(this.link.queries.getFix, request, stop);
  }

  async generators(
    request: MessageInitShape<typeof pb.GetGeneratorsRequestSchema> = {},
    stop?: Stop,
  ): Promise<pb.GetGeneratorsResponse> {
    const response = await this.ask(this.link.queries.getGenerators, request, stop);
    return { ...response, generators: joined(response.generators) };
  }

  /** `float64s` reads a group's curve. */
  async crossings(
    request: MessageInitShape<typeof pb.GetCrossingsRequestSchema> = {},
    stop?: Stop,
  ): Promise<pb.GetCrossingsResponse> {
    const response = await this.ask(this.link.queries.getCrossings, request, stop);
    return { ...response, crossings: joined(response.crossings) };
  }

  /** The verdict and the problems. `uint32s` reads a place's elements, and `float64s` its curve. */
  async problems(
    request: MessageInitShape<typeof pb.GetProblemsRequestSchema> = {},
    stop?: Stop,
  ): Promise<pb.GetProblemsResponse> {
    const response = await this.ask(this.link.queries.getProblems, request, stop);
    return { ...response, kinds: joined(response.kinds).map((kind) => ({ ...kind, places: joined(kind.places) })) };
  }

  /** `uint32s` reads a gap's edges. */
  async gaps(request: MessageInitShape<typeof pb.GetGapsRequestSchema> = {}, stop?: Stop): Promise<pb.GetGapsResponse> {
    const response = await this.ask(this.link.queries.getGaps, request, stop);
    return { ...response, gaps: joined(response.gaps) };
  }

  /** Plans a repair. Apply its `edit`, which is that of its `fix`, and is empty if there is nothing to mend. */
  async repair(
    request: MessageInitShape<typeof pb.GetRepairRequestSchema> = {},
    stop?: Stop,
  ): Promise<pb.GetRepairResponse & { edit: Edit }> {
    const response = await this.ask(this.link.queries.getRepair, request, stop);
    return { ...response, edit: response.fix?.edit as Edit };
  }

  /** Reads the mesh back, in a form that opens as the same mesh. */
  async arrays(
    request: MessageInitShape<typeof pb.GetMeshRequestSchema> = {},
    stop?: Stop,
  ): Promise<Required<MeshData>> {
    return (await this.stampedArrays(request, stop)).arrays;
  }

  /** The same, with the revision that was read. A watcher applies the edits after that one. */
  async stampedArrays(
    request: MessageInitShape<typeof pb.GetMeshRequestSchema> = {},
    stop?: Stop,
  ): Promise<{ arrays: Required<MeshData>; revision: bigint }> {
    const { chunks, stamp } = await this.ask(this.link.queries.getMesh, request, stop);
    return { arrays: fromChunks(chunks), revision: stamp?.revision ?? 0n };
  }

  /** The request's arrays may have any size. */
  optimize(
    request: MessageInitShape<typeof pb.OptimizeGradientRequestSchema>,
    stop?: Stop,
  ): Promise<pb.OptimizeGradientResponse> {
    const requests: MessageInitShape<typeof pb.OptimizeGradientRequestSchema>[] = [
      { document: this.name, stamp: this.#pinned(request), direction: request.direction },
      ...split(request.gradient?.vertexPairs).map((vertexPairs) => ({ gradient: { vertexPairs } })),
      ...split(request.gradient?.facePairs).map((facePairs) => ({ gradient: { facePairs } })),
      ...split(request.fieldVertices).map((fieldVertices) => ({ fieldVertices })),
      ...split(request.fieldValues).map((fieldValues) => ({ fieldValues })),
    ];
    return this.call((options) => gather(this.link.queries.optimizeGradient(streamOf(requests), options)), stop);
  }

  protected call<T>(attempt: (options: CallOptions) => Promise<T>, stop?: Stop): Promise<T> {
    return within(stop, this.lifetime.signal, (signal) => this.link.call(this.name, attempt, signal));
  }

  protected ask<Request extends object, Response extends object>(
    method: (request: Request, options: CallOptions) => AsyncIterable<Response>,
    request: Request,
    stop?: Stop,
  ): Promise<Response> {
    const stamp = this.#pinned(request);
    return this.call((options) => gather(method({ ...request, document: this.name, stamp }, options)), stop);
  }

  /** A whole message, for the fields of a request that is one, such as an offer's, are not converted. */
  #pinned({ stamp }: { stamp?: Stamp }): pb.Stamp {
    return create(pb.StampSchema, { epoch: stamp?.epoch || this.report.epoch, revision: stamp?.revision });
  }
}
