"use strict";

const reference = document.getElementById("reference");
// With a validator, the page would send the document's address to another host.
SwaggerUIBundle({ domNode: reference, url: reference.dataset.url, validatorUrl: null, deepLinking: true });
