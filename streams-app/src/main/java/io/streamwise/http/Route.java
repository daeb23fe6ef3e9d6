package io.streamwise.http;

import io.javalin.http.Handler;
import io.javalin.http.HandlerType;

/** One route. Its path is spelt as OpenAPI spells it. */
record Route(HandlerType method, String path, Access.Right right, Handler handler) {}
