import { Controller, Get, Headers, HttpStatus, NotFoundException, Param, Res, StreamableFile } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { NoRecord, Public } from 'nest-gatehouse/auth';
import { Raw } from 'nest-gatehouse/validation';
import { PageFiles } from './page-files.js';

/** Nothing inline and nothing from elsewhere. With no trusted types, the browser refuses to parse text as markup. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

interface Reply {
  status(code: number): unknown;
  headers(values: Record<string, string>): unknown;
}

@Controller()
@Public()
@Raw()
@ApiExcludeController()
export class PageController {
  constructor(private readonly files: PageFiles) {}

  @Get()
  page(@Res({ passthrough: true }) reply: Reply, @Headers('if-none-match') cached?: string) {
    return this.send('index.html', reply, cached);
  }

  @Get('page/:folder/:file')
  @NoRecord('They name a file of the page.')
  file(
    @Param('folder') folder: string,
    @Param('file') file: string,
    @Res({ passthrough: true }) reply: Reply,
    @Headers('if-none-match') cached?: string,
  ) {
    return this.send(`${folder}/${file}`, reply, cached);
  }

  /** A browser asks again each time, so it never runs the scripts of one release with the page of another. */
  private send(name: string, reply: Reply, cached = ''): StreamableFile | undefined {
    const file = this.files.get(name);
    if (!file) throw new NotFoundException();
    const { content, type, etag } = file;
    reply.headers({ 'Content-Security-Policy': POLICY, 'Cache-Control': 'no-cache', ETag: etag });
    if (cached !== '*' && !cached.includes(etag)) return new StreamableFile(content, { type });
    reply.status(HttpStatus.NOT_MODIFIED);
    return undefined;
  }
}
