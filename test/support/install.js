import { provide } from "./programs.js";

export default () => void provide();
