export { fillTemplates, holdsInput, templatesIn, wholeTemplate } from "../configs/templates.js";
