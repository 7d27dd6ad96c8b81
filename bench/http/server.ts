import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { applications, type Name } from './applications.js';

const { NAME, ADAPTER, PEM, PORT } = process.env as { NAME: Name; ADAPTER: string; PEM: string; PORT: string };

@Module(applications[NAME](PEM))
class BenchModule {}

const app = await NestFactory.create(BenchModule, ADAPTER === 'Express' ? new ExpressAdapter() : new FastifyAdapter(), {
  logger: false,
});
await app.listen(PORT, '127.0.0.1');
console.log(`listening on ${PORT}`);
