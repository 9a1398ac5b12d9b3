import { testPackage } from './package/suite.js';

testPackage('a git URL');
